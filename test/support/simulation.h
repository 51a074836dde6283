// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_SIMULATION_H
#define STREAMING_SIMULATION_H

#include "ns3/core-module.h"
#include "ns3/streaming-proxy-module.h"

#include <deque>
#include <gtest/gtest.h>

namespace ns3::streaming::test
{

/// @return a workload of one object, watched to the end from each of `arrivals`
Workload MakeArrivals(double duration, double bitRate, const std::vector<double>& arrivals);
/// @return Poisson arrivals from time 0 on
std::vector<double> DrawPoisson(double rate, std::size_t count, unsigned seed);
/// @return a shorter and thinner `demo`, with further generator attributes
Workload MakeSmallDemo(const std::map<std::string, std::string>& attributes = {},
                       int64_t stream = 1);

/// A run in a ready topology, declared in a few lines.
class Simulation
{
  public:
    explicit Simulation(Workload workload);
    ~Simulation();

    /// Sets the four slots.
    void Use(const std::string& cache,
             const std::string& prefetch = "active",
             const std::string& buffer = "none",
             const std::string& sharing = "unicast");

    void SetProxy(const std::string& name, const std::string& value)
    {
        helper.SetProxyAttribute(name, StringValue(value));
    }

    void SetClient(const std::string& name, const std::string& value)
    {
        helper.SetClientAttribute(name, StringValue(value));
    }

    /// Builds the network; Run does so if need be.
    void Build();
    /// Runs until no event is left.
    const Summary& Run();
    /// Expects every byte played, once each, and nothing left running.
    void ExpectClean() const;
    /// Counts the bytes that an end of a link sends. The counter lives as long as this object.
    const uint64_t& CountSent(std::size_t link, uint32_t end);
    /// Makes both ends of a link lose everything between two times.
    void Cut(std::size_t link, double from, double to = UNLIMITED);

    StreamingHelper helper;
    TopologyOptions options;
    bool ideal{false};
    std::optional<Topology> topology;
    Topology::Applications applications;
    Summary summary;
    std::vector<ViewingRecord> viewings;

  private:
    std::deque<uint64_t> m_counters;
};

/// Connects a function to a trace source whose arguments are given.
template <typename... Arguments, typename Function>
void
Listen(Ptr<Object> source, const std::string& name, Function function)
{
    ASSERT_TRUE(source->TraceConnectWithoutContext(name, Callback<void, Arguments...>(function)))
        << name;
}

/// What a UDP packet on a point-to-point link holds.
struct Datagram
{
    Ipv4Address destination;
    Message message;
};

Datagram Unwrap(const Packet& frame);

/// Drops some of the packets that go down the trunk between two times.
void Filter(const Simulation& run,
            double from,
            double to,
            std::function<bool(const Datagram&)> drops);
/// Lets only unicast packets over the trunk between two times.
void FilterMulticast(const Simulation& run, double from, double to);

/// @return the message of the InputError that `action` throws, or "no error"
std::string GetError(const std::function<void()>& action);
::testing::AssertionResult Contains(const std::string& text, const std::string& part);
/// Names a test after its parameter.
std::string NameByScheme(const ::testing::TestParamInfo<std::string>& info);

} // namespace ns3::streaming::test

#endif // STREAMING_SIMULATION_H
