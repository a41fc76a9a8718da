name: Test and package

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      - if: runner.os == 'Linux'
        run: xvfb-run --auto-servernum sh -c 'npm test && npm test -- slow'
      - if: runner.os != 'Linux'
        run: npm test && npm test -- slow

  python:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: pip install --requirement .ci/requirements.txt
      - run: ruff check . && ruff format --check media scripts test
      - run: mypy --config-file .ci/mypy.ini

  package:
    needs: [test, python]
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      - run: xvfb-run --auto-servernum npm run check:installs
      - run: npm run package -- --target all
      - uses: actions/upload-artifact@v4
        with:
          name: vsix
          path: "*.vsix"
