// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_SCENARIO_H
#define STREAMING_SCENARIO_H

#include "run-options.h"

#include "ns3/streaming-helper.h"
#include "ns3/streaming-topology.h"

namespace ns3::streaming
{

/// One run of the simulator program. It changes ns-3's defaults, so a process holds one.
class Scenario
{
  public:
    /// Reads the input files and builds everything. @throws InputError
    explicit Scenario(const Settings& settings);
    ~Scenario();

    void Run();
    /// @return the summary, with the bound and the closed form where they apply
    Summary GetSummary() const;
    void Write(const std::string& folder) const;

    const Workload& GetWorkload() const
    {
        return m_helper.GetWorkload();
    }

  private:
    void BuildNetwork();
    void AddCrossTraffic(const Topology& topology, const TopologyOptions& options);
    void OnViewingEnded(const ViewingRecord& record);
    void StopWhenIdle();

    Settings m_settings;
    RunOptions m_options;
    bool m_plainPoisson{false}; ///< set while the workload is made
    StreamingHelper m_helper;
    Ptr<ProxyApplication> m_proxy;
    std::vector<Ptr<ClientApplication>> m_clients;
    std::size_t m_ended{0};
    std::map<std::string, double> m_references;
};

} // namespace ns3::streaming

#endif // STREAMING_SCENARIO_H
