name: Release

on:
  push:
    tags: ["v[0-9]*"]

permissions:
  contents: read

concurrency: release-${{ github.ref }}

jobs:
  test:
    uses: ./.github/workflows/test.yml

  # The build runs the development dependencies, so it has a job of its own, which can write nothing.
  pack:
    needs: test
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - name: Check that the tag names the package's version
        run: |
          version=$(node --print 'require("./package.json").version')
          if [[ $GITHUB_REF_NAME != "v$version" ]]; then
            echo "::error::package.json has version $version, which is not the tag's."
            exit 1
          fi
      - run: npm ci --ignore-scripts
      - name: Name this repository in the package, as npm's provenance requires
        run: npm pkg set repository.type=git "repository.url=git+$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git"
      - run: npm pack
      - uses: actions/upload-artifact@v4
        with:
          name: package
          path: hubwright-*.tgz
          if-no-files-found: error

  github:
    needs: pack
    runs-on: ubuntu-latest
    timeout-minutes: 15
    permissions:
      attestations: write
      contents: write
      id-token: write
    steps:
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - uses: actions/download-artifact@v5
        with:
          name: package
      - uses: actions/attest-build-provenance@v3
        with:
          subject-path: hubwright-*.tgz
      - run: npm install --ignore-scripts --prefix . ./hubwright-*.tgz
      - name: Publish the release, with the command that it holds
        run: node_modules/.bin/hubwright release "$GITHUB_REF_NAME" hubwright-*.tgz --generate-notes
        env:
          GITHUB_TOKEN: ${{ github.token }}

  # This workflow must be the package's trusted publisher on npm, so that no token is stored.
  npm:
    if: vars.PUBLISH_TO_NPM == 'true'
    needs: github
    runs-on: ubuntu-latest
    timeout-minutes: 15
    permissions:
      id-token: write
    steps:
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - uses: actions/download-artifact@v5
        with:
          name: package
      - run: npm publish ./hubwright-*.tgz --provenance --access public
