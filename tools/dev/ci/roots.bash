# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # tools/dev/ci/run sets them
#
# Makes the machines that the jobs run on: Debian 12 with no compiler, no QEMU and no wirenic.

# For the user's test, and for the programs that stand for the services
readonly ROOT_PACKAGES=busybox,git,mount,python3-pytest,python3-venv,rsync,sudo

bootstrap() {
	mmdebstrap --quiet --variant=apt --include=$ROOT_PACKAGES --dpkgopt=force-unsafe-io bookworm "$1/root"
}

# make_root DIR
make_root() {
	local base

	base=$(once "$cache/ci-root-$(digest <<<$ROOT_PACKAGES)" bootstrap)
	cp -a "$base/root" "$1"
	cp /etc/{hosts,resolv.conf} "$1/etc"
	printf '#!/bin/sh\nexec nsenter --net=/run/outer-net /usr/bin/apt-get "$@"\n' >"$1/usr/local/bin/apt-get"
	chmod +x "$1/usr/local/bin/apt-get"
}

# As on a hosted runner: a user with sudo, and a kernel whose image only root may read.
make_github_root() {
	local stock

	make_root "$1"
	stock=$("$guest/debian" 6.12)
	cp -a "$stock"/{boot,usr} "$1"
	cp -a "$stock/lib/modules" "$1/usr/lib"
	sed -i "s,$stock,," "$1"/usr/src/linux-headers-*-amd64/Makefile
	chmod 600 "$1"/boot/vmlinuz-*
	chroot "$1" useradd --create-home runner
	echo 'runner ALL=(ALL) NOPASSWD: ALL' >"$1/etc/sudoers.d/runner"
	cp "$("$top/tools/dev/conda" act)/bin/act" "$1/usr/local/bin"
	mkdir -p "$1"/srv/store/{cache,artifacts}
}

install_gitlab_ci_local() {
	PATH=$node/bin:$PATH npm install --silent --ignore-scripts --prefix "$1" gitlab-ci-local@4.75.1
}

make_gitlab_root() {
	local node

	make_root "$1"
	touch "$1/.dockerenv"
	node=$("$top/tools/dev/conda" nodejs=22)
	cp -a "$node" "$1/opt/node"
	cp -a "$(once "$cache/gitlab-ci-local-4.75.1" install_gitlab_ci_local)/node_modules" "$1/opt"
}

# commit DIR
commit() {
	git -C "$1" init -q -b REF
	git -C "$1" add -A
	git -C "$1" -c user.name=test -c user.email= commit -q -m test
}

# There is no server to fetch from. The command passes only if its variable was left for bash to
# expand. gitlab-ci-local names the project's directory as in a container, even without one.
# shellcheck disable=SC2016 # for the job
gitlab_example() {
	sed -e 's,project: OWNER/wirenic,local: sweep.yml,; /^    \(ref\|file\):/d' \
		-e 's,repository: .*,repository: file:///srv/wirenic,' \
		-e 's,command: ,&test -n "$WIRENIC_PROFILE"; ,' examples/ci/.gitlab-ci.yml
	echo 'default: {before_script: [CI_PROJECT_DIR=$PWD]}'
}

# furnish ROOT USER: with wirenic as it is in this tree, and the user's project.
furnish() {
	rm -rf "$1"/srv/{wirenic,project}
	mkdir -p "$1"/srv/{wirenic,project}
	git ls-files -zco --exclude-standard | tar -c --null -T - --ignore-failed-read | tar -C "$1/srv/wirenic" -x
	cp -R "${PROJECT:-tools/dev/ci/project}"/. tools/dev/ci/project/test.sh "$1/srv/project"
	gitlab_example >"$1/srv/project/.gitlab-ci.yml"
	cp templates/sweep.yml "$1/srv/project"
	commit "$1/srv/wirenic"
	commit "$1/srv/project"
	chroot "$1" chown -R "$2:" /srv
}
