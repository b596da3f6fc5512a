# SPDX-License-Identifier: GPL-2.0

image-context: tools ## fill build/image for building the Kubernetes image, with any MODULES
	@tools/need kmod
	@kubernetes/image-context build/image $(MODULES)

test-kubernetes: selftest-tools ## run the DaemonSet and the Job in a cluster, in a guest on 6.12 or KERNEL
	@selftests/kubernetes/run '$(KERNEL)'

.PHONY: image-context test-kubernetes
