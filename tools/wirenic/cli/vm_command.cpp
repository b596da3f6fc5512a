// SPDX-License-Identifier: GPL-2.0
// "wirenic vm" is the script tools/vm, which has the options and the help.
#include <filesystem>

#include "commands.hpp"
#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/exec.hpp"

namespace wirenic {
namespace {

// This program is PREFIX/bin/wirenic, or a checkout's build/wirenic.
std::string find_vm_script()
{
	auto directory = std::filesystem::read_symlink("/proc/self/exe").parent_path();
	auto script = directory.parent_path() /
		      (directory.filename() == "build" ? "tools/vm" : "share/wirenic/tools/vm");

	if (!std::filesystem::exists(script))
		throw Error("vm needs " + script.string() +
			    ", which is missing: use the wirenic of the packages, of "
			    "'make install', or in a checkout's build/");
	return script;
}

[[noreturn]] void become_vm(Words words)
{
	std::string script = find_vm_script();

	words.insert(words.begin(), script);
	exec(words);
	throw SystemError("cannot run " + script);
}

} // namespace

void define_vm(Parser &parser)
{
	parser.add("vm", "Run a command in a throwaway guest that has the module")
		.hand_over(become_vm);
}

} // namespace wirenic
