// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <pcap/pcap.h>

namespace wirenic {

// libpcap brings eight more libraries with it, which only "wirenic segment"
// should wait for. So it is loaded on first use.
class Libpcap {
	static void *symbol(const char *name);

public:
#define PCAP_FUNCTION(name)                                                                        \
	decltype(&pcap_##name) const name =                                                        \
		reinterpret_cast<decltype(&pcap_##name)>(symbol("pcap_" #name))
	PCAP_FUNCTION(close);
	PCAP_FUNCTION(datalink);
	PCAP_FUNCTION(datalink_val_to_description_or_dlt);
	PCAP_FUNCTION(dump);
	PCAP_FUNCTION(dump_close);
	PCAP_FUNCTION(dump_fopen);
	PCAP_FUNCTION(fopen_offline_with_tstamp_precision);
	PCAP_FUNCTION(geterr);
	PCAP_FUNCTION(next_ex);
	PCAP_FUNCTION(open_dead_with_tstamp_precision);
#undef PCAP_FUNCTION
};

const Libpcap &libpcap();

} // namespace wirenic
