# shellcheck shell=bash
# What the scripts of .ci share. Slow products are kept in a cache folder between runs.
set -euo pipefail
root=$(dirname "$(dirname "$(realpath "${BASH_SOURCE[0]}")")")
cache=${STREAMING_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/streaming-proxy}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$cache"

# Shows a command's output only if it fails.
quietly() {
  "$@" >"$work/log" 2>&1 || { cat "$work/log" && return 1; }
}

# Prints the address and the release of the system's own Debian source.
find_debian() {
  # shellcheck disable=SC2016 # apt expands these, not the shell
  apt-get indextargets --format '$(REPO_URI) $(RELEASE)' 'Label: Debian' | sort -u | sed -n 1p
}

# Files that have not changed keep their times, so that only the others are built again.
copy_checkout() {
  git -C "$root" ls-files -z | rsync -0 --files-from=- --checksum --perms "$root" "$1"
  comm -z -13 <(git -C "$root" ls-files -z | sort -z) \
    <(find "$1" -type f -not -path "$1/build/*" -printf '%P\0' | sort -z) |
    (cd "$1" && xargs -0 rm -f)
}
