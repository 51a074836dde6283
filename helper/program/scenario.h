// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_SCENARIO_H
#define STREAMING_SCENARIO_H

#include "run-inputs.h"
#include "run-options.h"

#include "ns3/streaming-topology-builder.h"

namespace ns3::streaming
{

/// One run of the simulator program. It changes ns-3's defaults, so a process holds one.
class Scenario
{
  public:
    /// Reads the input files and builds everything. @throws InputError
    /// @param logsChunks whether they will be written
    Scenario(const Settings& settings, bool logsChunks);
    ~Scenario();

    void Run();
    /// @return the summary, with the bound and the closed form where they apply
    Summary GetSummary() const;
    void Write(const std::string& folder) const;
    void WriteChunks(const std::string& path) const;

    const Readings& GetReadings() const
    {
        return m_readings;
    }

    const Workload& GetWorkload() const
    {
        return m_helper.GetWorkload();
    }

  private:
    void BuildIdeal();
    void BuildNetwork();
    void CheckBuilt() const;
    void AssignStreams();
    void StopWhenIdle();

    Settings m_settings;
    RunOptions m_options;
    bool m_plainPoisson{false}; ///< set while the workload is made
    Readings m_readings;        ///< likewise
    StreamingHelper m_helper;
    Ptr<TopologyBuilder> m_builder; ///< which its events may refer to
    std::map<std::string, double> m_references;
};

} // namespace ns3::streaming

#endif // STREAMING_SCENARIO_H
