// SPDX-License-Identifier: GPL-2.0
// bench-report DIR: turns the samples on standard input into Markdown tables on
// standard output, DIR/results.json, and DIR/ratios.dat for the plot.
#include <err.h>

#include <algorithm>
#include <fstream>
#include <gsl/gsl_statistics_double.h>
#include <iomanip>
#include <iostream>
#include <nlohmann/json.hpp>
#include <optional>
#include <sstream>

namespace {

using Samples = std::vector<double>;

double quantile(const Samples &sorted, double fraction)
{
	return gsl_stats_quantile_from_sorted_data(sorted.data(), 1, sorted.size(), fraction);
}

double median(const Samples &sorted)
{
	return quantile(sorted, 0.5);
}

// The interquartile range, in percent of the median.
double spread(const Samples &sorted)
{
	return 100 * (quantile(sorted, 0.75) - quantile(sorted, 0.25)) / median(sorted);
}

struct Row {
	std::string section, title, peer_name, unit;
	std::optional<double> target;
	Samples ours, peer;

	// Above 1, ours is the better.
	double ratio() const
	{
		return unit.starts_with("ns") ? median(peer) / median(ours)
					      : median(ours) / median(peer);
	}

	bool met() const
	{
		return !target || (peer.empty() ? median(ours) <= *target : ratio() >= *target);
	}
};

// A row that comes again, in a later run, gathers more samples.
Row &find_or_add(std::vector<Row> &rows, std::istream &fields)
{
	Row row;
	double target = 0;

	fields.ignore();
	for (std::string *text : {&row.section, &row.title, &row.peer_name, &row.unit})
		std::getline(fields, *text, '\t');
	if (fields >> target)
		row.target = target;

	for (Row &known : rows)
		if (known.section == row.section && known.title == row.title &&
		    known.peer_name == row.peer_name)
			return known;
	return rows.emplace_back(row);
}

std::vector<Row> read_rows(std::istream &in)
{
	std::vector<Row> rows;
	Row *current = nullptr;

	for (std::string line, word; std::getline(in, line);) {
		std::istringstream fields(line);
		double value = 0;

		if (fields >> word && word == "row")
			current = &find_or_add(rows, fields);
		else if (current && (word == "ours" || word == "peer") && fields >> value)
			(word == "ours" ? current->ours : current->peer).push_back(value);
		else if (!line.empty())
			errx(1, "not a row or a sample: %s", line.c_str());
	}

	for (Row &row : rows) {
		if (row.ours.empty() || row.peer.empty() != row.peer_name.empty())
			errx(1, "samples are missing for %s", row.title.c_str());
		std::sort(row.ours.begin(), row.ours.end());
		std::sort(row.peer.begin(), row.peer.end());
	}
	return rows;
}

std::string fixed(double value, int decimals)
{
	std::ostringstream text;

	text << std::fixed << std::setprecision(decimals) << value;
	return text.str();
}

std::string figure(const Samples &sorted)
{
	if (sorted.empty())
		return "";
	return fixed(median(sorted), median(sorted) < 100) +
	       (sorted.size() > 1 ? " (" + fixed(spread(sorted), 0) + "%)" : "");
}

void print_tables(const std::vector<Row> &rows)
{
	std::vector<std::string> sections;

	for (const Row &row : rows)
		if (std::find(sections.begin(), sections.end(), row.section) == sections.end())
			sections.push_back(row.section);

	for (const std::string &section : sections) {
		std::cout << "\n### " << section << "\n\n"
			  << "| work | against | unit | wirenic | other | ratio | target |\n"
			  << "|---|---|---|--:|--:|--:|--:|\n";
		for (const Row &row : rows) {
			if (row.section != section)
				continue;
			std::cout << "| " << row.title << " | " << row.peer_name << " | "
				  << row.unit << " | " << figure(row.ours) << " | "
				  << figure(row.peer) << " | "
				  << (row.peer.empty() ? "" : fixed(row.ratio(), 2)) << " | "
				  << (row.target ? fixed(*row.target, row.peer.empty() ? 0 : 2)
						 : "")
				  << (row.met() ? "" : " MISSED") << " |\n";
		}
	}
}

nlohmann::ordered_json side_json(const Samples &sorted)
{
	return {{"median", median(sorted)},
		{"spread_percent", spread(sorted)},
		{"samples", sorted}};
}

void write_json(const std::vector<Row> &rows, std::ostream &&out)
{
	auto all = nlohmann::ordered_json::array();

	for (const Row &row : rows) {
		nlohmann::ordered_json entry = {{"section", row.section},
						{"work", row.title},
						{"unit", row.unit},
						{"wirenic", side_json(row.ours)}};

		if (!row.peer.empty())
			entry.update({{"against", row.peer_name},
				      {"other", side_json(row.peer)},
				      {"ratio", row.ratio()}});
		if (row.target)
			entry.update({{"target", *row.target}, {"met", row.met()}});
		all.push_back(entry);
	}
	if (!(out << all.dump(2) << std::endl))
		errx(1, "cannot write results.json");
}

void write_ratios(const std::vector<Row> &rows, std::ostream &&out)
{
	std::vector<std::string> plotted;

	for (const Row &row : rows) {
		// The thesis's rows come once for each clock speed.
		if (!row.target || row.peer.empty() ||
		    std::find(plotted.begin(), plotted.end(), row.title) != plotted.end())
			continue;
		plotted.push_back(row.title);
		out << row.title << ", against " << row.peer_name << '\t' << row.ratio() << '\t'
		    << *row.target << '\n';
	}
}

} // namespace

int main(int argc, char **argv)
try {
	if (argc != 2)
		errx(2, "usage: bench-report DIR <SAMPLES");

	const std::string dir = argv[1];
	const std::vector<Row> rows = read_rows(std::cin);

	print_tables(rows);
	write_json(rows, std::ofstream(dir + "/results.json"));
	write_ratios(rows, std::ofstream(dir + "/ratios.dat"));
} catch (const std::exception &error) {
	errx(1, "%s", error.what());
}
