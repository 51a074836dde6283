// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_METRICS_H
#define STREAMING_METRICS_H

#include "ns3/application-container.h"
#include "ns3/streaming-client-application.h"
#include "ns3/streaming-origin-application.h"
#include "ns3/streaming-proxy-application.h"
#include "ns3/streaming-rate-schedule.h"
#include "ns3/streaming-summary.h"

namespace ns3::streaming
{

struct Recording;

/// @addtogroup streaming-metrics
/// @{

/**
 * Gathers a run's figures from trace sources, so it works in any topology. StreamingHelper sets
 * one up. Read it after Simulator::Run and before Simulator::Destroy.
 */
class Metrics : public Object
{
  public:
    static TypeId GetTypeId();
    explicit Metrics(std::shared_ptr<const Workload> workload);
    ~Metrics() override;

    /// Leaves out viewings that arrive before `warmup`, and the traffic that they cause.
    void SetWarmup(Time warmup);
    /// Chooses the object of the report's diagram; by default it is the most viewed.
    void SetDiagramObject(ObjectId object);
    /// Keeps no record of each chunk, which saves memory, but leaves chunks.csv and its plots out.
    void ForgetChunks();
    /// Gives the paragraphs that open the report; by default they list the first proxy's
    /// attributes.
    void SetDescription(const std::vector<std::string>& paragraphs);
    /// Tells the report what the backbone links can carry, if their DataRate does not.
    void SetBackboneCapacity(const RateSchedule& capacity);

    void Watch(Ptr<OriginApplication> origin);
    /// Also watches the devices that lead upstream, once routes exist.
    void Watch(Ptr<ProxyApplication> proxy);
    void Watch(Ptr<ClientApplication> client);
    /// Watches the origins, proxies and clients among the applications, each only once.
    void Watch(const ApplicationContainer& applications);

    Summary GetSummary() const;
    /// @return a row for each proxy, by node
    std::vector<ProxySummary> GetProxies() const;
    /// @return a row for each device that has a link, by node
    std::vector<LinkSummary> GetLinks() const;
    /// @return the viewings after the warm-up, in order of arrival
    std::vector<ViewingRecord> GetViewings() const;

    /// @return this process's figures, for Merge in another MPI rank of the same program
    std::string Export() const;
    void Merge(const std::string& exported);

    /// Writes the rows of chunks.csv, with their header.
    void WriteChunks(std::ostream& out) const;

    /**
     * Writes summary.csv, sessions.csv, backbone.csv, proxies.csv, links.csv and report.html, and
     * with adaptive players chunks.csv.
     * @param extras further columns for the summary
     * @throws InputError if the folder cannot be written
     */
    void Write(const std::string& folder, const std::map<std::string, double>& extras = {}) const;

  private:
    class Probe;

    void DoDispose() override;
    const Recording& GetRecording() const;

    std::unique_ptr<Probe> m_probe;
    bool m_watchesLinks{true};
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_METRICS_H
