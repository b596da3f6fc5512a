// SPDX-License-Identifier: GPL-2.0
// The sweep's statistics. Documentation/sweep.md explains them.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <deque>

namespace wirenic {

struct Counts {
	uint32_t failures = 0;
	uint32_t runs = 0;

	Counts &operator+=(Counts other);
	bool operator==(const Counts &) const = default;
};

// How often a command fails.
struct Rates {
	double with_cause;
	double without;
};

// Guesses which settings hold a cause, to steer the search. The model is that the command
// fails by chance at one rate, and that a cause bites at another; the runs weigh the pairs.
class Evidence {
public:
	static constexpr std::array chances = {0.0, 0.05, 0.2, 0.4, 0.6};
	// The last stands for a search that has no cause to find.
	static constexpr std::array bites = {1.0, 0.75, 0.5, 0.3, 0.15, 0.07, 0.03, 0.0};

	// The runs under one choice of settings.
	class Tally {
	public:
		void add(bool failed);
		Counts counts() const { return counts_; }

	private:
		friend class Evidence;
		Tally();

		Counts counts_;
		bool in_search_ = false;
		// The likelihood of the runs, on one scale, without a cause and with one.
		std::array<double, chances.size()> innocent_;
		std::array<double, chances.size() * bites.size()> guilty_;
	};

	// The more runs each profile had, the rarer the bites that are expected.
	explicit Evidence(uint32_t repeat);

	Tally &new_tally() { return tallies_.emplace_back(Tally()); }
	// The next cause need not bite as often as the last one.
	void start_search();
	// The probability that these settings hold the cause that is being searched for.
	double guilt(Tally &tally);
	// To be expected if the first holds the cause and the second does not.
	Rates rates(const Tally &suspect, const Tally &control) const;

private:
	using Weights = std::array<double, chances.size() * bites.size()>;

	Weights weights_without(const Tally *first, const Tally *second) const;

	// Given the rate of chance.
	Weights bite_prior_{};
	std::deque<Tally> tallies_;
};

// A sequential test that holds whether the model does or not. A coin decides whether a run
// has the suspected cause, and a bet on the coin is placed from the run's result. If the cause
// makes no difference the bet is fair, so its worth ever grows N-fold at most once in N tests.
class Bet {
public:
	void settle(bool had_cause, bool failed, Rates expected);
	double worth() const { return worth_; }

private:
	double worth_ = 1;
};

} // namespace wirenic
