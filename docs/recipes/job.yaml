# A study as a Kubernetes indexed Job. UNTRIED on a cluster.
# It needs an image with the flowbed binary, and a ReadWriteMany claim named flowbed-results.
apiVersion: batch/v1
kind: Job
metadata:
  name: flowbed
spec:
  completionMode: Indexed
  completions: 8
  parallelism: 8
  backoffLimit: 8
  template:
    spec:
      restartPolicy: Never
      containers:
        - name: flowbed
          image: registry.example.org/flowbed:latest
          command: [flowbed, run, veno-wireless, --shard, auto/8, --resume, --out, /results/shard-$(INDEX)] # 8 is completions
          env:
            - name: INDEX
              valueFrom:
                fieldRef:
                  fieldPath: metadata.annotations['batch.kubernetes.io/job-completion-index']
          securityContext:
            privileged: true # for namespaces and BPF; with --vm and QEMU in the image, leave it out
          resources:
            requests: {cpu: "2", memory: 512Mi} # no CPU limit: throttling makes runs untrusted
          volumeMounts:
            - {name: results, mountPath: /results}
      volumes:
        - name: results
          persistentVolumeClaim: {claimName: flowbed-results}
