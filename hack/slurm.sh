#!/bin/bash
# Tries docs/recipes/array.sbatch against a real one-node Slurm, which lives in network, PID and
# mount namespaces of its own and ends with this script. Needs root, and Debian's slurm-wlm and iproute2.
#
#   make build && sudo hack/slurm.sh [FLOWBED]
set -euo pipefail
repository=$(dirname "$(dirname "$(realpath "$0")")")
FLOWBED=$(realpath "${1:-$repository/bin/flowbed}")
export FLOWBED

if [ $$ != 1 ]; then
	for program in "$FLOWBED" slurmctld slurmd sbatch munged ip; do
		command -v "$program" >/dev/null || { echo "$program is missing: make build; apt-get install slurm-wlm iproute2" >&2; exit 3; }
	done
	exec unshare --net --uts --ipc --pid --mount-proc --fork --kill-child "$0" "$FLOWBED"
fi

# Slurm finds no address on a host that has only the loopback's.
ip link set lo up
ip address add 192.0.2.1/32 dev lo
hostname localhost
work=$(mktemp -d)
chmod 755 "$work"
cd "$work"
trap 'status=$?; if [ $status = 0 ]; then rm -rf "$work"; else echo "FAILED; the logs are in $work" >&2; fi' EXIT

export SLURM_CONF=$work/slurm.conf
cat >slurm.conf <<END
ClusterName=flowbed
SlurmctldHost=localhost(192.0.2.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=192.0.2.1 CPUs=6
PartitionName=all Nodes=localhost Default=YES State=UP
END
# An empty hierarchy keeps slurmd away from the host's control groups.
mount -t tmpfs none /sys/fs/cgroup
echo CgroupPlugin=cgroup/v1 >cgroup.conf

mkdir state spool
(umask 077 && head -c 128 /dev/urandom >munge.key)
munged --force --key-file="$work/munge.key" --socket="$work/munge.socket" --pid-file="$work/munge.pid" \
	--log-file="$work/munge.log" --seed-file="$work/munge.seed"
slurmctld -D >slurmctld.log 2>&1 &
slurmd -D >slurmd.log 2>&1 &
timeout 60 sh -c 'until [ "$(sinfo --noheader --format=%T 2>/dev/null)" = idle ]; do sleep 1; done'

cat >study.yaml <<'END'
version: 1
name: on-slurm
nodes: [a, b]
links: [{between: [a, b], rate: 1Mbit, delay: 30ms, queue: 10, forward: {loss: $loss}}]
flows: [{name: bulk, from: a, to: b, sender: reno}]
duration: 3s
sweep: {loss: [0, 2%]}
repeat: 3
expect: [{metric: goodput, min: 200kbit}]
END
submit() { timeout 300 sbatch --wait "$@" "$repository/docs/recipes/array.sbatch" study.yaml shards; }

echo "$(sbatch --version): shards 1 and 3 alone, which merge must find lacking"
FLOWBED_SHARDS=3 submit --array=1,3
if "$FLOWBED" merge --out partial shards/* >/dev/null 2>partial.log; then exit 1; fi
grep "shard 2/3 is missing" partial.log
cp shards/shard-1/runs.jsonl before.jsonl

echo "The whole array, which must run only shard 2"
submit --array=1-3
cmp before.jsonl shards/shard-1/runs.jsonl
"$FLOWBED" merge --out study shards/*
echo OK
