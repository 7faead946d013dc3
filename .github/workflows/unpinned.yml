name: The notebooks with the newest libraries

on:
  schedule:
    - cron: "17 5 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  unpinned:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.x"
          check-latest: true
      # Naming the shell makes a failure pass through the pipe.
      - shell: bash
        run: bash .ci/try-newest | tee -a "$GITHUB_STEP_SUMMARY"
