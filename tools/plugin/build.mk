# SPDX-License-Identifier: GPL-2.0

tools: build/link_wirenic.so

# It shares the command's keys and profiles.
plugin-objects := $(call objects,release,tools/plugin/link_wirenic.cpp \
	$(wildcard $(patsubst %,tools/wirenic/%.cpp,links/attributes profiles/* settings/* \
		$(addprefix plumbing/,columns json_tree netlink output text text_file))))

$(plugin-objects): native-flags += -fPIC -fno-semantic-interposition
$(plugin-objects): tools/plugin/build.mk

# ip loads it for each link that is added, so it needs no other library and exports one name.
build/link_wirenic.so: $(plugin-objects) tools/plugin/exports.map
	@echo '  LINK    $@'
	@$(link-release) -shared -static-libstdc++ -static-libgcc \
		-Wl,--as-needed,--gc-sections,--version-script=tools/plugin/exports.map
