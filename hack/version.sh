#!/usr/bin/env bash
# Prints the version to build: from the last tag, or else from the commit.
# It starts with a digit, as a Debian package's must.
set -euo pipefail

if tag=$(git describe --tags --match 'v[0-9]*' --dirty 2>/dev/null); then
	echo "${tag#v}"
elif commit=$(TZ=UTC git log -1 --date=format-local:%Y%m%d --format=%cd.%h 2>/dev/null); then
	echo "0.1.0~git$commit"
else
	echo 0.1.0~unknown
fi
