# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
# The cache that all checkouts share, and how Debian packages get into it.

set -euo pipefail
shopt -s inherit_errexit nullglob extglob
export LC_ALL=C.UTF-8 PATH=$PATH:/usr/sbin:/sbin

TOP=$(realpath "${BASH_SOURCE[0]%/*}/../..")
VM=$TOP/selftests/vm
CACHE=${FIELDIO_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/fieldio}

say() { echo "$*" >&2; }

die() {
	say "${0##*/}: $*"
	exit 1
}

digest() { sha256sum | cut -c1-10; }

# words FILE...: the words of list files, without comments.
words() { sed 's/#.*//' "$@" /dev/null | xargs -r -n1 | sort -u; }

# quietly COMMAND...: show the command's output only if it fails.
quietly() {
	local output

	output=$("$@" 2>&1) && return
	say "$output"
	return 1
}

# cached NAME COMMAND...: print the path of entry NAME. If it is missing, COMMAND first fills
# the current directory, which gets its name only once it is complete.
cached() {
	local entry=$CACHE/$1

	if [[ ! -d $entry ]]; then
		mkdir -p "${entry%/*}"
		(
			flock 9
			[[ ! -d $entry ]] || exit 0
			say "Preparing $entry"
			rm -rf "$entry.part"
			mkdir "$entry.part"
			cd "$entry.part"
			"${@:2}"
			mv "$entry.part" "$entry"
		) 9>"$entry.lock" >&2
	fi
	echo "$entry"
}

# sources SUITE: apt's source lines for it, on the mirrors that this machine uses.
sources() {
	local options='[signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]' main security

	main=$(mirror Debian)
	security=$(mirror Debian-Security)
	[[ $main ]] || die "apt knows no Debian mirror; run apt-get update"
	echo "deb $options $main ${1%-backports} main"
	[[ $1 != *-backports ]] || echo "deb $options $main $1 main"
	[[ ! $security ]] || echo "deb $options $security ${1%-backports}-security main"
}

mirror() {
	# shellcheck disable=SC2016
	apt-get indextargets --format '$(REPO_URI)' "Label: $1" | sed -n 1p
}

# with_apt SUITE ARCH COMMAND...: run COMMAND where apt-get and apt-cache see an empty system of
# that suite and architecture. This needs no root and leaves the machine's own apt alone.
with_apt() (
	state=$CACHE/apt/$1-$2
	mkdir -p "$state"/{lists/partial,archives/partial,empty}
	exec 8>"$state.lock"
	flock 8
	sources "$1" >"$state/sources.list"
	: >"$state/status"
	cat >"$state/apt.conf" <<-EOF
		Dir::State "$state";
		Dir::State::status "$state/status";
		Dir::Cache "$state";
		Dir::Etc::SourceList "$state/sources.list";
		Dir::Etc::SourceParts "$state/empty";
		Dir::Etc::PreferencesParts "$state/empty";
		APT::Architecture "$2";
		APT::Architectures { "$2"; };
		APT::Install-Recommends "false";
		APT::Sandbox::User "$(id -un)";
		Acquire::Languages "none";
		Acquire::Retries "3";
	EOF
	[[ $1 != *-backports ]] || echo "APT::Default-Release \"$1\";" >>"$state/apt.conf"
	export APT_CONFIG=$state/apt.conf
	quietly apt-get update --error-on=any
	"${@:3}"
)

# unpack PACKAGE...: unpack these packages, and no others, here.
unpack() {
	local deb

	mkdir -p .debs
	(cd .debs && quietly apt-get download "$@")
	for deb in .debs/*.deb; do
		dpkg-deb --fsys-tarfile "$deb" | tar -x --keep-directory-symlink
	done
	rm -r .debs
}

# unpack_system PACKAGE...: make a root file system here, of these and all that they depend on.
# No maintainer script runs, so any architecture will do.
unpack_system() {
	local dir packages

	for dir in bin sbin lib lib64; do
		mkdir -p "usr/$dir"
		ln -s "usr/$dir" "$dir"
	done
	mkdir -p dev etc proc root run sys tmp
	packages=$(apt-get --simulate install "$@" | awk '$1 == "Inst" { print $2 }')
	# shellcheck disable=SC2086
	unpack $packages
}

# unpack_linux [PATTERN...]: unpack Debian's Linux source here, or the matching files of it.
unpack_linux() {
	mkdir .source
	(cd .source && with_apt bookworm amd64 unpack linux-source-6.12)
	tar -xf .source/usr/src/linux-source-6.12.tar.xz --strip-components=1 --wildcards \
		"${@/#/linux-source-6.12/}"
	rm -r .source
}

# The kernel's own test helpers, checkers and example tools.
linux_tools() {
	cached linux-tools unpack_linux 'scripts/*' 'tools/testing/selftests/kselftest*' \
		'tools/iio/*' 'LICENSES/*'
}

# install_packages PACKAGE...: install on this machine those that it lacks.
install_packages() {
	local installed missing sudo=()

	command -v dpkg-query >/dev/null || die "this needs Debian 12"
	installed=$(dpkg-query -Wf '${db:Status-Status} ${Package}\n' | sed -n 's/^installed //p')
	mapfile -t missing < <(printf '%s\n' "$@" | grep -vxFf <(echo "$installed"))
	[[ ${missing[*]} || ! $(mirror Debian) ]] || return 0
	((EUID == 0)) || sudo=(sudo)
	say "Installing ${missing[*]}"
	mkdir -p "$CACHE"
	(
		flock 9
		"${sudo[@]}" apt-get -qq update || say "Carrying on with the package lists at hand"
		quietly "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y \
			--no-install-recommends -o DPkg::Lock::Timeout=600 "${missing[@]}"
	) 9>"$CACHE/install.lock"
}
