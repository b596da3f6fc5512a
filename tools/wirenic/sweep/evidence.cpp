// SPDX-License-Identifier: GPL-2.0
#include "evidence.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

namespace wirenic {
namespace {

constexpr size_t chance_count = Evidence::chances.size();
constexpr size_t bite_count = Evidence::bites.size();
constexpr size_t pair_count = chance_count * bite_count;
constexpr std::array<double, chance_count> chance_prior = {0.7, 0.1, 0.14, 0.04, 0.02};
constexpr double odds_of_no_cause = 0.5;
// Keeps runs that fit no pair of rates from ruling all of them out.
constexpr double least_likelihood = 1e-9;

double chance_of(size_t pair)
{
	return Evidence::chances[pair / bite_count];
}

bool has_cause(size_t pair)
{
	return Evidence::bites[pair % bite_count] > 0;
}

double rate_with_cause(size_t pair)
{
	return 1 - (1 - chance_of(pair)) * (1 - Evidence::bites[pair % bite_count]);
}

double probability(bool failed, double rate)
{
	return failed ? rate : 1 - rate;
}

void normalise(std::span<double> weights)
{
	double sum = std::accumulate(weights.begin(), weights.end(), 0.0);

	for (double &weight : weights)
		weight /= sum;
}

} // namespace

Counts &Counts::operator+=(Counts other)
{
	failures += other.failures;
	runs += other.runs;
	return *this;
}

Evidence::Tally::Tally()
{
	innocent_.fill(1);
	guilty_.fill(1);
}

void Evidence::Tally::add(bool failed)
{
	counts_ += {failed, 1};
	for (size_t i = 0; i < chance_count; i++)
		innocent_[i] *= probability(failed, chances[i]);
	for (size_t pair = 0; pair < pair_count; pair++)
		guilty_[pair] *= probability(failed, rate_with_cause(pair));

	double scale = std::max(std::ranges::max(innocent_), std::ranges::max(guilty_));
	for (double &likelihood : innocent_)
		likelihood /= scale;
	for (double &likelihood : guilty_)
		likelihood /= scale;
}

// A bite is as likely as it is that six profiles in a row would each have shown it. One that
// is lost in chance is ruled out, as no number of runs that is allowed would show it.
Evidence::Evidence(uint32_t repeat)
{
	for (size_t pair = 0; pair < pair_count; pair++) {
		double bite = bites[pair % bite_count];

		if (bite > 1.6 * chance_of(pair))
			bite_prior_[pair] = std::pow(1 - std::pow(1 - bite, repeat), 6);
	}
	for (size_t i = 0; i < chance_count; i++) {
		std::span<double> prior(&bite_prior_[i * bite_count], bite_count);

		normalise(prior);
		prior.back() = odds_of_no_cause;
	}
}

void Evidence::start_search()
{
	for (Tally &tally : tallies_)
		tally.in_search_ = false;
}

// Settings are as likely to hold a cause as not. Outside the search it may be another cause.
Evidence::Weights Evidence::weights_without(const Tally *first, const Tally *second) const
{
	Weights weights;

	for (size_t pair = 0; pair < pair_count; pair++)
		weights[pair] = chance_prior[pair / bite_count] * bite_prior_[pair];
	for (const Tally &tally : tallies_) {
		if (&tally == first || &tally == second)
			continue;
		for (size_t i = 0; i < chance_count; i++) {
			const double *guilty = &tally.guilty_[i * bite_count];
			double *weight = &weights[i * bite_count];
			double innocent = tally.innocent_[i] + least_likelihood;
			double any_bite = std::inner_product(guilty, guilty + bite_count - 1,
							     &bite_prior_[i * bite_count], 0.0);

			for (size_t j = 0; j < bite_count; j++)
				weight[j] *= innocent + (tally.in_search_ ? guilty[j] : any_bite);
		}
		normalise(weights);
	}
	return weights;
}

double Evidence::guilt(Tally &tally)
{
	Weights weights = weights_without(&tally, nullptr);
	double guilty = 0, innocent = 0;

	tally.in_search_ = true;
	for (size_t pair = 0; pair < pair_count; pair++) {
		(has_cause(pair) ? guilty : innocent) += weights[pair] * tally.guilty_[pair];
		innocent += weights[pair] * tally.innocent_[pair / bite_count];
	}
	return guilty / (guilty + innocent);
}

Rates Evidence::rates(const Tally &suspect, const Tally &control) const
{
	Weights weights = weights_without(&suspect, &control);
	Rates mean{0, 0};

	for (size_t pair = 0; pair < pair_count; pair++)
		weights[pair] *= has_cause(pair) * suspect.guilty_[pair] *
				 control.innocent_[pair / bite_count];
	normalise(weights);
	for (size_t pair = 0; pair < pair_count; pair++) {
		mean.with_cause += weights[pair] * rate_with_cause(pair);
		mean.without += weights[pair] * chance_of(pair);
	}
	return mean;
}

void Bet::settle(bool had_cause, bool failed, Rates expected)
{
	double with = probability(failed, expected.with_cause);
	double without = probability(failed, expected.without);

	worth_ *= 2 * (had_cause ? with : without) / (with + without);
}

} // namespace wirenic
