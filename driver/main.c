// SPDX-License-Identifier: GPL-2.0
/*
 * Loading and unloading the module.
 *
 * wirenic is a pair of virtual Ethernet devices, like veth, that performs its offloads
 * as a NIC does. A packet waits in a transmit ring (tx/) until the receiver's NAPI poll
 * (lane/) turns it into frames (wire/). The frames become skbs for the receiver's stack
 * (rx/), or for the lower device of an uplink (uplink/). Documentation/design.md
 * describes this in full.
 *
 * A folder may use only those that follow it in the line below, which tools/dev/layers
 * reads. The headers beside this file are the public ones of skb/.
 *
 *	control check lane uplink tx wire rx core skb compat uapi
 */
#include <linux/module.h>

#include "control/control.h"
#include "control/steering.h"
#include "core/reclaim.h"
#include "lane/sender_poll.h"
#include "uplink/uplink.h"
#include "wire/simd.h"

static int __init wirenic_init(void)
{
	int err;

	err = wirenic_simd_init();
	if (err)
		return err;
	wirenic_rss_init_default();

	err = wirenic_reclaim_init();
	if (err)
		return err;

	err = wirenic_sender_pollers_init(wirenic_sender_napi_poll);
	if (err)
		goto err_reclaim;

	err = register_netdevice_notifier(&wirenic_netdev_notifier);
	if (err)
		goto err_pollers;

	err = wirenic_as_veth_init(&wirenic_veth_ops);
	if (err)
		goto err_notifier;

	err = wirenic_genl_register();
	if (err)
		goto err_as_veth;

	err = rtnl_link_register(&wirenic_link_ops);
	if (err)
		goto err_genl;
	return 0;

err_genl:
	wirenic_genl_unregister();
err_as_veth:
	wirenic_as_veth_exit();
err_notifier:
	unregister_netdevice_notifier(&wirenic_netdev_notifier);
err_pollers:
	wirenic_sender_pollers_exit();
err_reclaim:
	wirenic_reclaim_exit();
	return err;
}

static void __exit wirenic_exit(void)
{
	rtnl_link_unregister(&wirenic_link_ops);
	wirenic_genl_unregister();
	wirenic_as_veth_exit();
	unregister_netdevice_notifier(&wirenic_netdev_notifier);
	wirenic_uplink_exit();
	wirenic_reset_exit();
	wirenic_sender_pollers_exit();
	wirenic_reclaim_exit();
	wirenic_dma_exit();
}

module_init(wirenic_init);
module_exit(wirenic_exit);

MODULE_DESCRIPTION("Virtual Ethernet pair that performs its offloads");
MODULE_LICENSE("GPL");
MODULE_VERSION(WIRENIC_VERSION);
MODULE_ALIAS_RTNL_LINK(WIRENIC_KIND);
MODULE_ALIAS_GENL_FAMILY(WIRENIC_KIND);
