# shellcheck shell=bash
# What the scripts share. Sourcing it moves to the top of the checkout.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit

BUILD_PACKAGES=(
	gcc libc6-dev meson ninja-build pkg-config libdpdk-dev libyaml-dev libpcap-dev libevent-dev
	libssl-dev libjansson-dev libarchive-dev zlib1g-dev libsctp-dev liblmdb-dev libsystemd-dev
	libpq-dev libusrsctp-dev libsnmp-dev tzdata
)
if [ "$(uname -m)" = x86_64 ]; then
	BUILD_PACKAGES+=(libhyperscan-dev)
else
	BUILD_PACKAGES+=(libvectorscan-dev)
fi

UNPACKED=build-packages

is_installed() {
	[ "$(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null)" = installed ]
}

as_root() {
	if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# Installs those of the named Debian packages that are missing. All that it says goes to stderr.
# Their dependencies bring services too, so scripts/no-services/ keeps all from being started,
# stopped or enabled. Only this run of dpkg sees that folder, so there is nothing to undo.
install_packages() {
	local package missing=() path=/usr/sbin:/usr/bin:/sbin:/bin

	for package in "$@"; do
		is_installed "$package" || missing+=("$package")
	done
	[ ${#missing[@]} -gt 0 ] || return 0
	echo "installing ${missing[*]}" >&2
	eval "$(apt-config shell path DPkg::Path)"
	as_root apt-get update -qq >&2
	as_root env DEBIAN_FRONTEND=noninteractive NEEDRESTART_SUSPEND=1 \
		apt-get install -y -qq --no-install-recommends --no-remove \
		-o DPkg::Path="$PWD/scripts/no-services:$path" "${missing[@]}" >&2
}

# unpack_server PACKAGE [COMPANION...]: unless the machine has that server, puts its files in
# build-packages/ and installs only its libraries. It gets no unit, no user and no data that way.
unpack_server() {
	local downloads=$UNPACKED/downloads file libraries=()

	if is_installed "$1" || [ -e "$UNPACKED/$1.done" ]; then
		return 0
	fi
	echo "unpacking $* in $UNPACKED/" >&2
	rm -rf "$downloads"
	mkdir -p "$downloads"
	(
		cd "$downloads" || exit
		apt-get download -qq "$@" 2>/dev/null ||
			{ as_root apt-get update -qq && apt-get download -qq "$@"; }
	) >&2
	for file in "$downloads"/*.deb; do
		dpkg-deb --extract "$file" "$UNPACKED"
		mapfile -t -O ${#libraries[@]} libraries < <(dpkg-deb --field "$file" Depends |
			tr , '\n' | awk '$1 ~ /^z?lib/ && $1 !~ /^libjs-/ { print $1 }')
	done
	install_packages "${libraries[@]}"
	rm -r "$downloads"
	touch "$UNPACKED/$1.done"
}

# What the tests and the benchmarks run beside the node.
unpack_peers() {
	unpack_server osmo-stp
	unpack_server postgresql-15 postgresql-client-15
}

# build_in DIRECTORY [MESON OPTIONS]
build_in() {
	local directory=$1 log status=0

	shift
	log=$(mktemp)
	{
		{ [ -f "$directory/build.ninja" ] || meson setup "$directory" "$@"; } &&
			ninja -C "$directory"
	} >"$log" 2>&1 || status=$?
	[ "$status" -eq 0 ] || cat "$log" >&2
	rm -f "$log"
	return "$status"
}

build_release() {
	install_packages "${BUILD_PACKAGES[@]}"
	echo "building in build/" >&2
	build_in build -Db_lto=true -Ddebug=true
}
