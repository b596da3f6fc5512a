// SPDX-License-Identifier: GPL-2.0
// The pcap format: one link type, and packets with nothing but a time.
#pragma once

#include "input_file.hpp"
#include "output_file.hpp"
#include "record.hpp"

namespace wirenic {

// Null if the file does not start as pcap does.
std::unique_ptr<RecordReader> pcap_reader(InputFile &input);
// Writes nanoseconds, and throws at a packet that does not fit.
std::unique_ptr<RecordWriter> pcap_writer(OutputFile &output, const LinkType &link);
// Why a pcap file of that link type cannot hold the packet; null if it can.
const char *pcap_misfit(const LinkType &link, const Record &packet);

} // namespace wirenic
