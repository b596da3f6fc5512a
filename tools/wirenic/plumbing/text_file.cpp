// SPDX-License-Identifier: GPL-2.0
#include "text_file.hpp"

#include <fcntl.h>
#include <iconv.h>

#include <algorithm>

#include "fd.hpp"

namespace wirenic {
namespace {

using namespace std::literals;

// Without a mark, the zeros in a first character that is ASCII tell.
const char *wide_encoding(std::string_view bytes)
{
	auto starts = [&](std::string_view mark, size_t at, std::string_view zeros) {
		return bytes.starts_with(mark) ||
		       (bytes.size() >= 4 && bytes.substr(at).starts_with(zeros));
	};

	if (starts("\xff\xfe\0\0"sv, 1, "\0\0\0"sv))
		return "UTF-32LE";
	if (starts("\0\0\xfe\xff"sv, 0, "\0\0\0"sv))
		return "UTF-32BE";
	if (starts("\xfe\xff", 0, "\0"sv))
		return "UTF-16BE";
	return starts("\xff\xfe", 1, "\0"sv) ? "UTF-16LE" : nullptr;
}

std::string to_utf8(std::string bytes, const std::string &encoding)
{
	std::string text(2 * bytes.size(), '\0');
	char *from = bytes.data(), *to = text.data();
	size_t left = bytes.size(), room = text.size();
	iconv_t converter = iconv_open("UTF-8", encoding.c_str());

	if (converter == reinterpret_cast<iconv_t>(-1))
		throw TextError(0, "this system cannot read " + encoding + ": save it as UTF-8");
	iconv(converter, &from, &left, &to, &room);
	iconv_close(converter);
	text.resize(text.size() - room);
	if (left)
		throw TextError(1 + std::ranges::count(text, '\n'),
				"it starts as " + encoding + ", but this is not");
	return text;
}

} // namespace

std::string read_small_file(const std::string &path, size_t limit)
{
	Fd file(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC));
	std::string bytes;
	char buffer[4096];

	if (!file)
		throw SystemError("cannot open " + path);
	while (ssize_t len = read(file, buffer, sizeof(buffer))) {
		if (len < 0)
			throw SystemError("cannot read " + path);
		if (bytes.append(buffer, len).size() > limit)
			throw Error(path + " is longer than the limit of " +
				    std::to_string(limit / 1024) + " KiB");
	}
	return bytes;
}

std::string decoded(std::string_view bytes)
{
	constexpr auto mark = "\xef\xbb\xbf"sv;
	constexpr char end_of_dos_file = '\x1a';
	const char *encoding = wide_encoding(bytes);
	std::string utf8(bytes), text;

	if (encoding)
		utf8 = to_utf8(utf8, encoding);
	if (utf8.find('\0') != utf8.npos)
		throw TextError(0, "it is not a text file");
	if (utf8.ends_with(end_of_dos_file))
		utf8.pop_back();
	for (std::string_view rest = utf8; !rest.empty();) {
		size_t len = 1;

		if (rest.starts_with(mark))
			len = mark.size();
		else if (!rest.starts_with("\r\n") && !rest.starts_with("\r\r\n"))
			text += rest.front() == '\r' ? '\n' : rest.front();
		rest.remove_prefix(len);
	}
	return text;
}

std::string printable(std::string_view text)
{
	std::string result(text);

	std::ranges::replace_if(
		result, [](unsigned char c) { return c < ' ' || c == 0x7f; }, '?');
	return result;
}

std::string excerpt(std::string_view text)
{
	constexpr size_t longest = 48;

	return "'" + printable(text.substr(0, longest)) + (text.size() > longest ? "...'" : "'");
}

} // namespace wirenic
