// SPDX-License-Identifier: GPL-2.0
#include "targets.hpp"

#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/output.hpp"

namespace wirenic {
namespace {

class NamedLinks : public Targets {
public:
	explicit NamedLinks(const Words &devices)
	{
		for (const std::string &device : devices) {
			Link link(device);
			LinkState original = link.state();

			ends_.push_back({std::move(link), original});
		}
	}

	~NamedLinks() override
	{
		for (End &end : ends_) {
			try {
				if (end.changed)
					end.apply(end.original.settings);
			} catch (const Error &error) {
				note(std::string("wirenic: settings not restored: ") +
				     error.what());
			}
		}
	}

	// Only some profile files have a value for the stack's own offloads.
	void apply(const Settings &settings) override
	{
		for (End &end : ends_)
			end.apply({overlaid(end.original.settings.values, settings.values), ""});
	}

	Violations violations() override
	{
		Violations total{};

		for (End &end : ends_) {
			if (!end.link.exists())
				throw Error(end.link.path() +
					    " was deleted or moved; name no link to "
					    "sweep those that the command creates");
			std::ranges::transform(total, end.link.state().violations, total.begin(),
					       std::plus());
		}
		return total;
	}

	bool reached_a_link() override { return true; }

private:
	struct End {
		Link link;
		LinkState original;
		bool changed = false;

		// One profile's tso-max-size must not turn BIG TCP off for those after it.
		void apply(const Settings &settings)
		{
			uint32_t most = settings.values.at(keys_named("tso-max-size").front());

			link.apply(settings);
			changed = true;
			link.set_gso_limits({std::min(original.gso_limits.size, most),
					     std::min(original.gso_limits.ipv4_size, most)});
		}
	};

	std::vector<End> ends_;
};

// The kernel drops the template when the socket closes, however the process ends.
class FutureLinks : public Targets {
public:
	void apply(const Settings &settings) override
	{
		netlink::Request request = family_.request(WIRENIC_CMD_TEMPLATE_SET);

		request.nest(WIRENIC_A_SETTINGS, [&] { put_settings(request, settings); });
		family_.socket().call(request, "cannot choose the settings of new links");
		links_before_ = total<uint64_t>(WIRENIC_A_LINKS);
	}

	Violations violations() override { return total<Violations>(WIRENIC_A_VIOLATIONS); }
	bool reached_a_link() override { return total<uint64_t>(WIRENIC_A_LINKS) != links_before_; }

private:
	template <typename T>
	T total(uint16_t attribute)
	{
		netlink::Request request = family_.request(WIRENIC_CMD_VIOLATIONS_GET);
		T value{};

		family_.socket().call(
			request, "cannot read the violations", [&](const nlmsghdr *reply) {
				value = netlink::Family::attributes_of(reply).get<T>(attribute);
			});
		return value;
	}

	netlink::Family family_ = open_module();
	uint64_t links_before_ = 0;
};

} // namespace

std::unique_ptr<Targets> open_targets(const Words &devices)
{
	if (devices.empty())
		return std::make_unique<FutureLinks>();
	return std::make_unique<NamedLinks>(devices);
}

} // namespace wirenic
