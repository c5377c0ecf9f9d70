# This workflow has never run. Expect to mend it, and what it finds, on its first day.
name: tests
on: [push, pull_request, workflow_dispatch]
permissions:
  contents: read
jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, ubuntu-latest]
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - name: Install on Windows
        if: runner.os == 'Windows'
        run: |
          python scripts/install.py --dev --shortcut
          cygpath -w "$PWD/.venv/Scripts" >> "$GITHUB_PATH"
      - name: Install elsewhere
        if: runner.os != 'Windows'
        run: |
          scripts/setup --dev --shortcut
          echo "$PWD/.venv/bin" >> "$GITHUB_PATH"
      - run: bci doctor
      # Other people's recordings are not in the repository, so the tests that read them may be skipped here.
      # The Wayland tests click in the dialog of Debian 12's GNOME.
      - run: CI= pytest -n auto -m "not real_time"
      - run: CI= pytest -m real_time --ignore tests/wayland
