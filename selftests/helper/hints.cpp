// SPDX-License-Identifier: GPL-2.0
#include "selftests/bpf/hints.h"
#include "helper.hpp"

#include <bpf/bpf.h>

namespace {

class HintObserver : public Observer {
public:
	explicit HintObserver(const Options &options) : map_(open_pinned(options, "last_hints")) {}

	void finish(Report &report) override
	{
		hints last{};
		int key = 0;

		must(bpf_map_lookup_elem(map_, &key, &last), "hints");
		report["hints.seconds"] = last.time / 1'000'000'000;
		report["hints.hash"] = last.hash;
		report["hints.hash_type"] = last.hash_type;
		report["hints.tpid"] = last.tpid;
		report["hints.tci"] = last.tci;
		report["hints.time_error"] = last.time_error;
		report["hints.hash_error"] = last.hash_error;
		report["hints.tag_error"] = last.tag_error;
	}

private:
	Fd map_;
};

} // namespace

std::unique_ptr<Observer> observe_hints(const Options &options)
{
	return std::make_unique<HintObserver>(options);
}
