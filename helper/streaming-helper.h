// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_HELPER_H
#define STREAMING_HELPER_H

#include "ns3/streaming-application-helpers.h"
#include "ns3/streaming-metrics.h"

namespace ns3::streaming
{

/// @addtogroup streaming-helpers
/// @{

/**
 * Puts origins, proxies and clients on the nodes of any IPv4 topology, spreads a workload's
 * viewings over the clients, and collects the metrics. Settings apply to what is installed after
 * them.
 *
 * Under MPI every rank makes the same calls; for a node of another rank they return null.
 */
class StreamingHelper
{
  public:
    /// @throws InputError if the workload is not sound
    explicit StreamingHelper(Workload workload);

    /// @name Choose a scheme by name, with pairs of attribute names and values
    /// An unknown name throws an InputError that lists the known ones.
    /// @{
    template <typename... Attributes>
    void SetCache(const std::string& name, Attributes&&... attributes)
    {
        m_proxyHelper.SetCache(name, attributes...);
    }

    template <typename... Attributes>
    void SetPrefetch(const std::string& name, Attributes&&... attributes)
    {
        m_proxyHelper.SetPrefetch(name, attributes...);
    }

    template <typename... Attributes>
    void SetBuffer(const std::string& name, Attributes&&... attributes)
    {
        m_proxyHelper.SetBuffer(name, attributes...);
    }

    template <typename... Attributes>
    void SetSharing(const std::string& name, Attributes&&... attributes)
    {
        m_proxyHelper.SetSharing(name, attributes...);
    }

    /// For clients; see ClientHelper::SetAdaptation.
    template <typename... Attributes>
    void SetAdaptation(const std::string& name, Attributes&&... attributes)
    {
        m_clientHelper.SetAdaptation(name, attributes...);
    }

    /// @}

    void SetOriginAttribute(const std::string& name, const AttributeValue& value);
    void SetProxyAttribute(const std::string& name, const AttributeValue& value);
    void SetClientAttribute(const std::string& name, const AttributeValue& value);
    /// Sets the media bytes a packet, for origins and proxies.
    void SetPacketSize(uint32_t bytes);

    Ptr<OriginApplication> InstallOrigin(Ptr<Node> node);
    /// @param upstream the IPv4 address of an origin or another proxy
    Ptr<ProxyApplication> InstallProxy(Ptr<Node> node, const Address& upstream);
    /// Viewings are spread over the hosts of all calls together, by client or else in turn.
    std::vector<Ptr<ClientApplication>> InstallClients(const NodeContainer& hosts,
                                                       const Address& server);
    /// Likewise, but on a proxy's own node and attached to it: only the links upstream carry
    /// packets.
    std::vector<Ptr<ClientApplication>> AttachClients(Ptr<Node> proxyNode, uint32_t hosts = 1);
    /**
     * Likewise, but each host uses the proxy with the least delay to it, of those installed so far
     * from which no other fetches, and has the next nearest as its backup. All links must have
     * their addresses by then.
     * @throws InputError if no such proxy can be reached from a host
     */
    std::vector<Ptr<ClientApplication>> InstallClientsAtNearestProxy(const NodeContainer& hosts);
    /**
     * Has all viewings of a trace's client run on a host. Others may still be dealt to that host.
     * @throws InputError if the workload has no such client, or no client is installed on the node
     */
    void PinClient(const std::string& client, Ptr<Node> host);
    /**
     * Makes hashed siblings of the proxies installed so far from which no other fetches; see
     * ProxyApplication::SetSiblings. All links must have their addresses by then.
     * @throws InputError if one cannot reach another
     */
    void MakeSiblings();

    /**
     * Stops the origins and proxies on a node, which goes on routing. Call it before the simulation
     * runs, once they are set up, and for one node in order of time.
     * @param outage after which they start again, empty and with the same settings; for ever if
     * none
     * @throws InputError if none of this helper's is running there at that time
     */
    void StopServers(Ptr<Node> node, Time time, std::optional<Time> outage = {});

    /// Runs the workload through one proxy on the ideal network, in place of all other installing.
    Ptr<ProxyApplication> InstallIdeal(uint32_t hosts = 1);

    /// Fixes the random streams of the proxies and adaptive clients installed so far. @return how
    /// many it used
    int64_t AssignStreams(int64_t stream);

    const Workload& GetWorkload() const
    {
        return *m_workload;
    }

    /// @return what has been installed, in that order
    const std::vector<Ptr<ProxyApplication>>& GetProxies() const
    {
        return m_proxies;
    }

    /// @return likewise, one for each host
    const std::vector<Ptr<ClientApplication>>& GetClients() const
    {
        return m_clientHelper.m_clients;
    }

    Ptr<Metrics> GetMetrics() const
    {
        return m_metrics;
    }

  private:
    /// Watches the clients of the latest `hosts`. @return them
    std::vector<Ptr<ClientApplication>> Adopt(const ApplicationContainer& installed,
                                              uint32_t hosts);
    /// @throws InputError if clients are to adapt, and that can have no meaning
    void CheckAdaptation() const;
    void WarnOfLargePackets(const ClientApplication& client);

    /// Where a proxy is, whichever rank runs it.
    struct ProxySite
    {
        uint32_t node;
        uint16_t port;
        Address upstream;
        Ptr<ProxyApplication> proxy; ///< null on another rank
    };

    /// @return each node's first proxy from which no other fetches, in order of installing
    std::vector<ProxySite> ListEdges() const;
    /// @return a proxy with the same settings and servers, and new schemes
    static Ptr<ProxyApplication> CopyProxy(const ProxyApplication& proxy);

    std::shared_ptr<Workload> m_workload;
    Ptr<Metrics> m_metrics;
    OriginHelper m_originHelper;
    ProxyHelper m_proxyHelper;
    ClientHelper m_clientHelper;
    std::vector<Ptr<ProxyApplication>> m_proxies; ///< null for those of other ranks
    std::vector<ProxySite> m_proxySites;
    std::map<uint32_t, double>
        m_runningSince; ///< by the node of each server; UNLIMITED once it has stopped for good
    std::map<uint32_t, uint32_t> m_hostsByNode;      ///< the first on each
    std::map<std::string, uint32_t> m_clientsByName; ///< filled when one is first pinned
    bool m_warned{false};
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_HELPER_H
