# Runs a testbed every night and fails on a regression. docs/regressions.md explains it.
name: nightly

on:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:
    inputs:
      accept:
        description: Make this run the baseline
        type: boolean
        default: false

permissions:
  contents: write # to push the baseline's branch

concurrency: nightly

env:
  TESTBED: hack/alarms/lossy.yaml
  BRANCH: flowbed-baseline

jobs:
  regression:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with:
          go-version-file: go.mod
      - run: make build

      - name: Fetch the baseline
        if: ${{ !inputs.accept }}
        run: |
          head=$(git ls-remote origin "refs/heads/$BRANCH")
          if [ -n "$head" ]; then
            git fetch --depth 1 origin "$BRANCH"
            mkdir baseline
            git archive FETCH_HEAD | tar -x -C baseline
          fi

      - name: Run and compare
        run: |
          against=()
          if [ -d baseline ]; then against=(--baseline baseline); fi
          sudo bin/flowbed run "$TESTBED" --out tonight "${against[@]}" \
            --junit junit.xml --markdown "$GITHUB_STEP_SUMMARY"

      # Only a first run or an accepted one is kept, so that small losses cannot add up unseen.
      - name: Keep the baseline
        run: |
          if [ -d baseline ]; then exit 0; fi
          export GIT_INDEX_FILE="$RUNNER_TEMP/baseline-index"
          git --work-tree tonight add --force manifest.json runs.jsonl
          commit=$(git -c user.name=nightly -c user.email=nightly@users.noreply.github.com \
            commit-tree -m "Baseline from $GITHUB_SHA" "$(git write-tree)")
          git push --force origin "$commit:refs/heads/$BRANCH"

      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: results
          path: |
            tonight
            junit.xml
