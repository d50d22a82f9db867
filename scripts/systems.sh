# Sourced by the scripts that build for other systems. What they fetch and make stays in $work.
. scripts/apt.sh
scripts/setup
repository=$PWD
work=$PWD/build-systems
suite=$(. /etc/os-release && echo "$VERSION_CODENAME")
mkdir -p "$work"

mirror() {
  apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' "Codename: $suite" | sed -n 1p
}

# Prints the folder of a source package. Arguments: the suite and the package.
debian_source() {
  local folder=$work/source-$1
  if ! compgen -G "$folder/$2-*/" > /dev/null; then
    need_packages dpkg-dev debian-archive-keyring
    mkdir -p "$folder/lists/partial"
    echo "deb-src $(mirror) $1 main" > "$folder/sources.list"
    local own=(-qq -o Dir::Etc::SourceList="$folder/sources.list" -o Dir::Etc::SourceParts=-
      -o Dir::State::Lists="$folder/lists" -o Dir::Cache="$folder" -o APT::Sandbox::User=root)
    (cd "$folder" && apt-get "${own[@]}" update && apt-get "${own[@]}" source "$2") > /dev/null
  fi
  echo "$folder/$2"-*/
}

# Makes a Debian in $work/NAME unless it is there. Arguments: NAME, the suite, mmdebstrap's options.
debian_root() {
  [ -e "$work/$1.made" ] && return
  need_packages mmdebstrap arch-test debian-archive-keyring
  as_root rm -rf --one-file-system "${work:?}/$1"
  as_root mmdebstrap --quiet --variant=apt --dpkgopt=force-unsafe-io "${@:3}" "$2" "$work/$1" "$(mirror)"
  touch "$work/$1.made"
}

# Runs a command in $work/NAME, where this checkout has its own path. Arguments: NAME, the command.
inside() {
  as_root unshare --mount sh -ec '
    root=$1 repository=$2 here=$3 && shift 3
    mkdir -p "$root$repository"
    mount --bind "$repository" "$root$repository"
    mount --rbind /dev "$root/dev"
    mount -t proc proc "$root/proc"
    exec chroot "$root" env -C "$here" HOME=/root PATH=/usr/local/bin:/usr/sbin:/usr/bin \
      LC_ALL=C.UTF-8 "$@"' - "$work/$1" "$repository" "$PWD" "${@:2}"
}

# Installs packages from PyPI in the tools' venv, which it puts on the path.
need_tools() {
  [ -x "$work/tools/bin/pip" ] || .venv/bin/python -m venv "$work/tools"
  "$work/tools/bin/pip" install --quiet "$@"
  PATH=$work/tools/bin:$PATH
}

# Sets `zig` to CMake's options for a build by Zig's Clang. The argument is its target.
use_zig() {
  need_tools ziglang==0.13.0 'pybind11<3'
  local tool folder=$work/zig-$1
  mkdir -p "$folder"
  # It cannot compile Highway's AVX-512, whose targets are the bits under AVX2's.
  for tool in "c++ -target $1 -g0 -DHWY_DISABLED_TARGETS=511" ar ranlib; do
    printf '#!/bin/sh\nexec "%s" -m ziglang %s "$@"\n' "$work/tools/bin/python" "$tool" \
      > "$folder/${tool%% *}"
  done
  chmod +x "$folder"/*
  zig=(-DCMAKE_CXX_COMPILER="$folder/c++" -DCMAKE_AR="$folder/ar" -DCMAKE_RANLIB="$folder/ranlib"
    -DFETCHCONTENT_SOURCE_DIR_HIGHWAY="$(debian_source trixie highway)")
}

# Builds for another system, and installs in $work/NAME-install. Arguments: NAME, CMake's options.
cross_build() {
  cmake -S . -B "$work/$1-build" -G Ninja --log-level=WARNING -DJSCD_PYTHON_DIR=packages \
    -DPython_EXECUTABLE="$PWD/.venv/bin/python" -DPYTHON_MODULE_EXTENSION=.so \
    -DCMAKE_INSTALL_PREFIX="$work/$1-install" "${@:2}" > /dev/null
  cmake --build "$work/$1-build" --parallel "$(nproc)" --target install -- --quiet > "$work/$1.log" ||
    { cat "$work/$1.log" && false; }
}

# Sends a picture both ways in every mode. Arguments: the words that run the other system's jscd.
cross_pictures() {
  .venv/bin/python tests/systems/cross.py "$work/crossing" "$@"
}
