# On each push: every check.
name: Checks

on:
  push:
    branches: ['**']

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-24.04
    # The install tests make namespaces of their own.
    container:
      image: debian:13
      options: --privileged
    steps:
      - run: apt-get update && apt-get install -y git
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$PWD"
      - run: .ci/run
