// SPDX-License-Identifier: GPL-2.0
// A run of the helper is one action, with observers around it, and ends in one report.
#pragma once

#include "system.hpp"

#include <map>
#include <memory>

// KEY=VALUE words, of which the last for a key counts. A bare KEY means KEY=1.
class Options {
public:
	explicit Options(char **words);
	std::string text(const std::string &key) const;
	std::string text(const std::string &key, const std::string &fallback) const;
	long number(const std::string &key, long fallback = 0) const;
	bool has(const std::string &key) const { return !text(key, "").empty(); }

	// What follows "--", ended by a null pointer.
	char **command = nullptr;

private:
	std::map<std::string, std::string> values_;
};

class Report {
public:
	long &operator[](const std::string &name) { return values_[name]; }
	// Keeps NAME_min and NAME_max.
	void range(const std::string &name, long value);
	void print() const;

private:
	std::map<std::string, long> values_;
};

// Starts to look when it is made.
class Observer {
public:
	virtual ~Observer() = default;
	virtual void finish(Report &report) = 0;
};

std::unique_ptr<Observer> observe_wire(const Options &options);
std::unique_ptr<Observer> observe_counters(const std::string &label, const std::string &device);
std::unique_ptr<Observer> observe_snmp(const std::string &ns);
std::unique_ptr<Observer> observe_errors(const std::string &label, const std::string &ns);
std::unique_ptr<Observer> observe_skbs(const Options &options, const std::string &label);
std::unique_ptr<Observer> observe_xsk(const Options &options);
std::unique_ptr<Observer> observe_hints(const Options &options);
std::unique_ptr<Observer> observe_script(const Options &options);

// What load_bpf() has pinned under @name.
Fd open_pinned(const Options &options, const std::string &name);

// Has the TCP socket @fd sign what it sends to @peer, and check what comes back.
void sign_segments(int fd, const std::string &method, const Address &peer);

// It prints a line for each request, and no report.
void make_control_requests(const Options &options);

void send_tcp(const Options &options, Report &report);
void send_sctp(const Options &options, Report &report);
void send_udp(const Options &options, Report &report);
void send_udp_crowd(const Options &options, Report &report);
void send_tcp_crowd(const Options &options, Report &report);
void sieve_memory(const Options &options, Report &report);
void send_ping(const Options &options, Report &report);
void exchange_stamps(const Options &options, Report &report);
void send_assortment(const Options &options, Report &report);
void send_fcoe(const Options &options, Report &report);
void inject(const Options &options, Report &report);
// The first that inject() would send.
Bytes build_frame(const Options &options);
void send_bad_descriptors(const Options &options, Report &report);
void run_switch(const Options &options, Report &report);
void load_bpf(const Options &options, Report &report);
void add_gtp_context(const Options &options, Report &report);
void hold_pppoe_session(const Options &options, Report &report);
void set_attributes(const Options &options, Report &report);
void enable_data_split(const Options &options, Report &report);
void make_rss_context(const Options &options, Report &report);
void read_queue_stats(const Options &options, Report &report);
