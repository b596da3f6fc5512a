# SPDX-License-Identifier: GPL-2.0

tools: build/link_wirenic.so

build/release/tools/plugin/link_wirenic.o: unit-flags = -fPIC -fno-exceptions

build/link_wirenic.so: build/release/tools/plugin/link_wirenic.o
	@echo '  LINK    $@'
	@$(link-release) -shared -Wl,--as-needed
