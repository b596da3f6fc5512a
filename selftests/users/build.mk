# SPDX-License-Identifier: GPL-2.0

# TESTS="cni lxc" chooses scripts.
test-users: selftest-tools examples ## run CNI plugins, Docker, podman, LXC, Mininet and more as veth, on 6.12 or KERNEL
	@selftests/users/run-all '$(KERNEL)' $(TESTS)

.PHONY: test-users
