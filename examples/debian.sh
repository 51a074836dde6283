# shellcheck shell=bash
# What examples/run, test/run and .ci/run share: installing packages and building.

# Debian's ns-3 CMake files name files of ns3 and the libraries after it without depending on them.
BUILD_PACKAGES=(g++ cmake ninja-build libns3-dev ns3 libboost-dev libgsl-dev libsqlite3-dev
  libxml2-dev libpython3-dev gnuplot-nox)
readonly BUILD_PACKAGES
export BUILD_PACKAGES

# Installs those of the given packages that are missing. Without dpkg, they are taken on trust.
install_missing() {
  command -v dpkg-query >/dev/null || return 0
  local package missing=() as_root=()
  for package in "$@"; do
    if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed ]]; then
      missing+=("$package")
    fi
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing the Debian packages: ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  # One unreachable source should not stop an installation from the others.
  "${as_root[@]}" apt-get update -qq >&2 || true
  if ! "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2; then
    echo "error: could not install ${missing[*]}; install them as root and try again" >&2
    exit 1
  fi
}

# build SOURCE FOLDER TARGET [CMAKE OPTION...]: prints nothing if there is nothing to do.
build() {
  local source=$1 folder=$2 target=$3
  shift 3
  mkdir -p "$folder"
  (
    # Several runs may start at once.
    flock 9
    if [[ ! -f $folder/build.ninja ]] || (($# > 0)); then
      cmake -S "$source" -B "$folder" -G Ninja "$@" >"$folder/configure.log" 2>&1 ||
        { cat "$folder/configure.log" >&2 && exit 1; }
    fi
    [[ -e $folder/bin/streaming-sim ]] || echo "Building in $folder; this takes a few minutes, once." >&2
    ninja -C "$folder" -j "$(nproc)" "$target" >"$folder/build.log" 2>&1 ||
      { grep -v '^\[' "$folder/build.log" >&2 && exit 1; }
  ) 9>"$folder/.lock"
}
