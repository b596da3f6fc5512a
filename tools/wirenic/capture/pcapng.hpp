// SPDX-License-Identifier: GPL-2.0
// The pcapng format, a block at a time, so that what need not be understood is kept as it is.
#pragma once

#include "input_file.hpp"
#include "output_file.hpp"
#include "record.hpp"

namespace wirenic {

// Null if the file does not start as pcapng does.
std::unique_ptr<RecordReader> pcapng_reader(InputFile &input);
// Keeps the input's sections and interfaces, with their byte orders and time resolutions.
std::unique_ptr<RecordWriter> pcapng_writer(OutputFile &output);
// Whether it is or has something that only pcapng holds, and that a user would miss.
bool is_annotation(const Record &record);
// Whether its maker asked that it be left out of a changed file.
bool is_not_to_be_copied(const Record &record);

} // namespace wirenic
