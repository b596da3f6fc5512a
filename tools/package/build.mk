# SPDX-License-Identifier: GPL-2.0

# Not /usr/local, because ip looks for plugins, and DKMS for sources, only under /usr.
PREFIX ?= /usr
IPLIBDIR ?= $(or $(if $(filter /usr,$(PREFIX)),$(shell tools/package/plugin-dir)),$(abspath \
	$(PREFIX)/lib/$(shell $(CXX) -print-multiarch)/ip))

version := $(shell sed -n 's/.*define WIRENIC_VERSION\s*"\(.*\)"/\1/p' driver/uapi/wirenic.h)
source-dir = $(PREFIX)/src/wirenic-$(version)
doc-dir = $(PREFIX)/share/doc/wirenic-tools
vm-dir = $(PREFIX)/share/wirenic
module-sources = Kbuild dkms.conf tools/kbuild gso/engine.mk driver/compat/probe.awk \
	$(filter-out %/probed.h %.mod.c,$(wildcard gso/*.h gso/*pp driver/*.[ch] driver/*/*.[ch]))

install: install-tools install-source ## install the tools and the module's source (DESTDIR, PREFIX)
ifneq ($(PREFIX),/usr)
	@echo 'For ip to find the plugin: export IP_LIB_DIR=$(IPLIBDIR)'
	@echo 'For DKMS to find the source: dkms add $(source-dir)'
endif
	@echo 'To build and install the module: dkms install wirenic/$(version)'

build/wirenic.8: tools/package/man-page tools/package/wirenic.8.in $(wildcard driver/uapi/*.h)
	@mkdir -p $(@D)
	@CXX='$(CXX)' $< >$@

tools: build/wirenic.8

install-tools: tools install-vm
	install -D -t '$(DESTDIR)$(PREFIX)/bin' build/wirenic
	install -D -m 644 -t '$(DESTDIR)$(IPLIBDIR)' build/link_wirenic.so
	install -D -m 644 -t '$(DESTDIR)$(PREFIX)/share/man/man8' build/wirenic.8
	install -D -m 644 tools/package/completion.bash \
		'$(DESTDIR)$(PREFIX)/share/bash-completion/completions/wirenic'
	install -D -m 644 -t '$(DESTDIR)$(doc-dir)' README.md CHANGELOG.md
	install -D -m 644 -t '$(DESTDIR)$(doc-dir)/Documentation' $(wildcard Documentation/*.*)
	install -D -m 644 -t '$(DESTDIR)$(doc-dir)/examples' examples/README.md

# With a source of its own, so that a machine can have guests and no module.
install-vm:
	rm -rf '$(DESTDIR)$(vm-dir)'
	install -d '$(DESTDIR)$(vm-dir)/bin'
	@cp -R --parents $(filter-out dkms.conf,$(module-sources)) tools/vm tools/need tools/need.table \
		$(filter-out tools/guest/module,$(wildcard tools/guest/*)) '$(DESTDIR)$(vm-dir)'
	@cat $(sort $(module-sources)) | sha256sum >'$(DESTDIR)$(vm-dir)/installed'
	@chmod -R u=rwX,go=rX '$(DESTDIR)$(vm-dir)'
	ln -sr '$(DESTDIR)$(PREFIX)/bin/wirenic' '$(DESTDIR)$(IPLIBDIR)/link_wirenic.so' '$(DESTDIR)$(vm-dir)/bin'

install-source:
	install -d '$(DESTDIR)$(source-dir)'
	@cp -R --parents $(module-sources) '$(DESTDIR)$(source-dir)'
	@chmod -R u=rwX,go=rX '$(DESTDIR)$(source-dir)'

uninstall: ## remove what "make install" installed
	rm -rf '$(DESTDIR)$(PREFIX)/bin/wirenic' '$(DESTDIR)$(IPLIBDIR)/link_wirenic.so' \
		'$(DESTDIR)$(PREFIX)/share/man/man8/wirenic.8' \
		'$(DESTDIR)$(PREFIX)/share/bash-completion/completions/wirenic' \
		'$(DESTDIR)$(doc-dir)' '$(DESTDIR)$(vm-dir)' '$(DESTDIR)$(source-dir)'

# In a copy, because dpkg-buildpackage cleans its tree and writes above it.
deb: command-packages learn-packages ## build the packages wirenic-dkms and wirenic-tools, in build/
	@tools/need build-essential debhelper dh-dkms
	rm -rf build/package
	mkdir -p build/package
	cp -R $(filter-out build,$(wildcard *)) build/package
	tools/package/debian-changelog $(version) >build/package/debian/changelog
	cd build/package && env -u MAKEFLAGS DEB_BUILD_OPTIONS=noautodbgsym dpkg-buildpackage -b --no-sign
	rm -rf build/package

test-install: deb ## install from the packages and from a clone, in scratch roots, and boot both
	@tools/need dkms git iperf3 kmod mount sudo util-linux
	@tools/package/test-install $(version)

.PHONY: install install-tools install-vm install-source uninstall deb test-install
