// SPDX-License-Identifier: GPL-2.0
#include "targets.hpp"

#include <linux/if.h>
#include <linux/if_link.h>

#include "patience.hpp"
#include "snapshot.hpp"
#include "tools/wirenic/links/template.hpp"
#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/output.hpp"

namespace wirenic {
namespace {

// The driver gives these, with a message, for settings that the link's state does not allow.
bool is_refusal(const SystemError &error)
{
	return error.explained && (error.code == EINVAL || error.code == EOPNOTSUPP ||
				   error.code == EBUSY || error.code == ENOSPC);
}

// A link that is put back as it was.
class End {
public:
	explicit End(Link opened) : link(std::move(opened)), original_(link) {}

	const Values &values() const { return original_.settings().values; }

	void restore()
	{
		std::string failure;
		auto succeeds = [&] {
			try {
				if (link.exists())
					original_.restore(link);
				return true;
			} catch (const Error &error) {
				failure = error.what();
				return false;
			}
		};

		if (!eventually(succeeds))
			throw Error(link.path() + " is not as it was before the sweep: " + failure);
	}

	// A link's qdisc starts a moment after its carrier comes, and drops packets until then.
	void wait_for_qdisc()
	{
		eventually([&] {
			bool starting = false;

			link.read([&](uint32_t flags, const netlink::Attributes &attributes) {
				auto state = attributes.get<uint8_t>(IFLA_OPERSTATE);

				starting =
					flags & IFF_LOWER_UP &&
					(state == IF_OPER_DOWN || state == IF_OPER_LOWERLAYERDOWN);
			});
			return !starting;
		});
	}

	Link link;

private:
	Snapshot original_;
};

class NamedLinks : public Targets {
public:
	NamedLinks(const Words &devices, bool keep_frames)
		: session_(family_, keep_frames), named_count_(devices.size())
	{
		for (const std::string &device : devices) {
			Link link(device);

			// Before the snapshot, which could be of another sweep's profile.
			session_.add(link);
			ends_.emplace_back(std::move(link));
		}
		for (size_t i = 0; i < named_count_; i++)
			add_peer_of(ends_[i].link);
	}

	~NamedLinks() override
	{
		try {
			if (changed_)
				restore(ends_);
			before_run();
		} catch (const Error &error) {
			note(std::string("wirenic: ") + error.what());
		}
	}

	std::vector<Values> originals() const override
	{
		std::vector<Values> all;

		for (size_t i = 0; i < named_count_; i++)
			all.push_back(ends_[i].values());
		return all;
	}

	std::optional<std::string> apply(const Settings &settings) override
	{
		// What one profile does to a link, as to its gso_max_size, must not reach the next.
		if (changed_)
			restore(named());
		changed_ = true;
		for (End &end : named()) {
			try {
				// Only some profile files have a value for the stack's own
				// offloads.
				end.link.apply({overlaid(end.values(), settings.values), "",
						settings.based_on});
			} catch (const SystemError &error) {
				if (!is_refusal(error))
					throw;
				return error.what();
			}
		}
		return std::nullopt;
	}

	void before_run() final
	{
		for (End &end : ends_)
			if (end.link.exists())
				end.wait_for_qdisc();
	}

	void after_run() override { restore(ends_); }

	Violations violations() override
	{
		Violations total{};

		for (End &end : named()) {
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
	Session &session() override { return session_; }

private:
	std::span<End> named() { return std::span(ends_).first(named_count_); }

	// A peer gets no profile, but it shares the carrier, and its MTU has to match.
	void add_peer_of(Link &link)
	{
		try {
			if (std::optional<Link> peer = link.peer())
				ends_.emplace_back(std::move(*peer));
		} catch (const SystemError &error) {
			// Then it is out of the command's reach too.
			if (error.code != EPERM)
				throw;
		}
	}

	// One link's failure does not keep the others from being restored.
	void restore(std::span<End> ends)
	{
		Words failures;

		changed_ = false;
		for (End &end : ends) {
			try {
				end.restore();
			} catch (const Error &error) {
				failures.emplace_back(error.what());
			}
		}
		if (!failures.empty())
			throw Error(failures.front());
	}

	netlink::Family family_ = open_module();
	Session session_;
	// Those that were named, and then their peers.
	std::vector<End> ends_;
	size_t named_count_;
	bool changed_ = false;
};

class FutureLinks : public Targets {
public:
	explicit FutureLinks(bool keep_frames) : session_(template_.family(), keep_frames)
	{
		// At once, so that a second such sweep is refused before it has changed anything.
		template_.set({});
	}

	// A new link that the settings forbid is not created, and that is for the command to
	// notice.
	std::optional<std::string> apply(const Settings &settings) override
	{
		template_.set(settings);
		links_before_ = template_.links_created();
		return std::nullopt;
	}

	Violations violations() override { return template_.violations(); }
	bool reached_a_link() override { return template_.links_created() != links_before_; }
	Session &session() override { return session_; }

private:
	LinkTemplate template_;
	Session session_;
	uint64_t links_before_ = 0;
};

} // namespace

std::unique_ptr<Targets> open_targets(const Words &devices, bool keep_frames)
{
	if (devices.empty())
		return std::make_unique<FutureLinks>(keep_frames);
	return std::make_unique<NamedLinks>(devices, keep_frames);
}

} // namespace wirenic
