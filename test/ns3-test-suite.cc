// SPDX-License-Identifier: GPL-2.0-only

// The suite that ns-3's test.py runs in a tree. It needs no GoogleTest.

#include "worked/worked-example.h"

#include "ns3/simulator.h"
#include "ns3/streaming-topology.h"
#include "ns3/streaming-workload-generator.h"
#include "ns3/string.h"
#include "ns3/test.h"
#include "ns3/uinteger.h"

namespace ns3::streaming
{

namespace
{

class WorkedTestCase : public TestCase
{
  public:
    explicit WorkedTestCase(const test::WorkedExample& example)
        : TestCase("Worked example of " + example.scheme + ", a " +
                   example.slot.GetName().substr(example.slot.GetName().rfind(':') + 1)),
          m_example(example)
    {
    }

  private:
    void DoRun() override
    {
        const std::string failures = m_example.Run();
        NS_TEST_EXPECT_MSG_EQ(failures, "", "See test/worked");
    }

    test::WorkedExample m_example;
};

/// Plays a small workload over lossy links with one combination of schemes.
class DeliveryTestCase : public TestCase
{
  public:
    DeliveryTestCase(const std::string& cache,
                     const std::string& prefetch,
                     const std::string& buffer,
                     const std::string& sharing)
        : TestCase(cache + ", " + prefetch + ", " + buffer + ", " + sharing),
          m_schemes{cache, prefetch, buffer, sharing}
    {
    }

  private:
    void DoRun() override
    {
        const auto generator = WorkloadGenerator::FromPreset("demo");
        generator->SetAttribute("Viewings", UintegerValue(12));
        generator->SetAttribute("Objects", UintegerValue(3));
        generator->SetAttribute("SeekEvery", StringValue("60s"));
        StreamingHelper streaming(generator->Generate());
        streaming.SetCache(m_schemes[0]);
        streaming.SetPrefetch(m_schemes[1]);
        streaming.SetBuffer(m_schemes[2]);
        streaming.SetSharing(m_schemes[3]);
        streaming.SetProxyAttribute("CacheSize", StringValue("50%"));
        streaming.SetProxyAttribute("MemorySize", StringValue("50%"));
        TopologyOptions options;
        options.backboneRate = 20e6;
        options.packetSize = 16000;
        options.loss = 0.01;
        const Ptr<ProxyApplication> proxy = Topology(options).Install(streaming).proxy;
        Simulator::Run();

        const Summary s = streaming.GetMetrics()->GetSummary();
        NS_TEST_EXPECT_MSG_EQ(s.viewedBytes,
                              streaming.GetWorkload().GetViewedBytes(),
                              "Every viewer plays all that it wants");
        NS_TEST_EXPECT_MSG_EQ(s.cacheBytes + s.bufferBytes + s.sharedBytes + s.originBytes,
                              s.viewedBytes,
                              "Each byte has one source");
        NS_TEST_EXPECT_MSG_EQ(proxy->GetActivity().streams, 0, "No stream is left");
        Simulator::Destroy();
    }

    std::vector<std::string> m_schemes;
};

class StreamingTestSuite : public TestSuite
{
  public:
    StreamingTestSuite()
        : TestSuite("streaming-proxy")
    {
        for (const test::WorkedExample& example : test::ListWorkedExamples())
        {
            AddTestCase(new WorkedTestCase(example));
        }
        const std::vector<std::string> caches{"none",
                                              "lru",
                                              "exponential",
                                              "lazy",
                                              "hyper",
                                              "section",
                                              "ipb",
                                              "lookahead",
                                              "s3-fifo"};
        const std::vector<std::string> prefetchers{"on-demand", "eager", "active", "deadline"};
        const std::vector<std::string> buffers{"srb", "interval", "running"};
        const std::vector<std::string>
            sharings{"optimal", "batching", "greedy", "grace", "threshold", "merging", "unicast"};
        for (std::size_t i = 0; i < caches.size(); ++i)
        {
            AddTestCase(new DeliveryTestCase(caches[i],
                                             prefetchers[i % 4],
                                             buffers[i % 3],
                                             sharings[i % 7]));
        }
    }
} g_streamingTestSuite;

} // namespace

} // namespace ns3::streaming
