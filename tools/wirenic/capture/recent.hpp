// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <array>
#include <cstdint>
#include <list>
#include <random>
#include <unordered_map>

namespace wirenic {

// A table that makes room by forgetting the entry that was used longest ago.
template <size_t key_words, typename Value>
class RecentTable {
public:
	using Key = std::array<uint32_t, key_words>;

	explicit RecentTable(size_t limit) : limit_(limit) {}

	bool empty() const { return index_.empty(); }
	uint64_t forgotten() const { return forgotten_; }

	Value *find(const Key &key)
	{
		auto found = index_.find(key);

		if (found == index_.end())
			return nullptr;
		by_age_.splice(by_age_.end(), by_age_, found->second.age);
		return &found->second.value;
	}

	Value &operator[](const Key &key)
	{
		if (Value *value = find(key))
			return *value;
		if (index_.size() == limit_) {
			index_.erase(index_.find(*by_age_.front()));
			by_age_.pop_front();
			forgotten_++;
		}

		auto &[stored_key, entry] = *index_.try_emplace(key).first;
		entry.age = by_age_.insert(by_age_.end(), &stored_key);
		return entry.value;
	}

private:
	// Its factors are random, so no file can be made to fill one bucket.
	struct Hash {
		static std::array<uint64_t, key_words> draw_factors()
		{
			std::array<uint64_t, key_words> factors;
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
			std::mt19937_64 random; // so that a run can be repeated
#else
			std::mt19937_64 random(std::random_device{}());
#endif

			for (uint64_t &factor : factors)
				factor = random();
			return factors;
		}

		size_t operator()(const Key &key) const
		{
			static const auto factors = draw_factors();
			uint64_t sum = 0;

			for (size_t i = 0; i < key_words; i++)
				sum += factors[i] * key[i];
			return sum >> 32;
		}
	};

	struct Entry {
		Value value{};
		typename std::list<const Key *>::iterator age;
	};

	size_t limit_;
	uint64_t forgotten_ = 0;
	std::unordered_map<Key, Entry, Hash> index_;
	std::list<const Key *> by_age_;
};

} // namespace wirenic
