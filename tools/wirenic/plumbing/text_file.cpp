// SPDX-License-Identifier: GPL-2.0
#include "text_file.hpp"

#include <fcntl.h>
#include <rapidjson/encodedstream.h>
#include <rapidjson/memorystream.h>

#include <algorithm>

#include "fd.hpp"

namespace wirenic {
namespace {

using namespace std::literals;

// RapidJSON's own StringBuffer does arithmetic on a null pointer.
struct TextSink {
	using Ch = char;

	void Put(char byte) { text += byte; }

	std::string text;
};

// RapidJSON tells UTF-8, UTF-16 and UTF-32 apart, and adds only a few kilobytes to the plugin.
std::string to_utf8(std::string_view bytes)
{
	using namespace rapidjson;
	MemoryStream stream(bytes.data(), bytes.size());
	AutoUTFInputStream<uint32_t, MemoryStream> in(stream);
	TextSink out;

	// Prose around a pasted report may be in any 8-bit encoding, so this is not validated.
	if (in.GetType() == kUTF8)
		return std::string(bytes);

	bool valid = true;
	while (valid && in.Peek())
		valid = Transcoder<AutoUTF<uint32_t>, UTF8<>>::Transcode(in, out);
	if (!valid || stream.Tell() < bytes.size() ||
	    bytes.size() % (in.GetType() >= kUTF32LE ? 4 : 2))
		throw TextError(1 + std::ranges::count(out.text, '\n'),
				"it starts as UTF-16 or UTF-32, but this is not");
	return out.text;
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
	std::string utf8 = to_utf8(bytes), text;

	if (utf8.find('\0') != utf8.npos)
		throw TextError(0, "it is not a text file, or it is UTF-16 or UTF-32 without a "
				   "byte-order mark: save it as UTF-8");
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

std::string valid_utf8(std::string_view text)
{
	std::string result;

	while (!text.empty()) {
		rapidjson::MemoryStream in(text.data(), text.size());
		unsigned int code = 0;
		bool valid =
			rapidjson::UTF8<>::Decode(in, &code) && code != 0xfffe && code != 0xffff;

		result += valid ? text.substr(0, in.Tell()) : "?";
		text.remove_prefix(valid ? in.Tell() : 1);
	}
	return result;
}

std::string excerpt(std::string_view text)
{
	constexpr size_t longest = 48;

	return "'" + printable(text.substr(0, longest)) + (text.size() > longest ? "...'" : "'");
}

} // namespace wirenic
