// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_APPLICATION_HELPERS_H
#define STREAMING_APPLICATION_HELPERS_H

#include "ns3/application-container.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"
#include "ns3/streaming-adaptation-policy.h"
#include "ns3/streaming-client-application.h"
#include "ns3/streaming-origin-application.h"
#include "ns3/streaming-proxy-application.h"
#include "ns3/streaming-scheme.h"

#include <set>

namespace ns3::streaming
{

/// @addtogroup streaming-helpers
/// @{

/**
 * What OriginHelper, ProxyHelper and ClientHelper have in common. Settings apply to what is
 * installed after them. Under MPI every rank makes the same calls, and gets the applications of its
 * own nodes.
 */
class ApplicationInstaller
{
  public:
    virtual ~ApplicationInstaller() = default;

    /// Sets an attribute of the applications.
    void SetAttribute(const std::string& name, const AttributeValue& value);
    /// Puts an application on each node. @throws InputError if a setting is not sound
    ApplicationContainer Install(const NodeContainer& nodes);
    /// Puts one on the node that has this name in ns-3's Names. @throws InputError if none has
    ApplicationContainer Install(const std::string& nodeName);

  private:
    friend class StreamingHelper;
    friend class OriginHelper;
    friend class ProxyHelper;
    friend class ClientHelper;

    explicit ApplicationInstaller(TypeId type);
    /// @return the next application, or null if it is for another rank
    virtual Ptr<Application> Create(bool isLocal);

    virtual void AfterInstall()
    {
    }

    ObjectFactory m_factory;
};

/// Installs an OriginApplication.
class OriginHelper : public ApplicationInstaller
{
  public:
    explicit OriginHelper(Ptr<Catalog> catalog);
};

/// Installs a ProxyApplication, with schemes of its own on each node.
class ProxyHelper : public ApplicationInstaller
{
  public:
    /// @param upstream the IPv4 address of an origin or another proxy
    ProxyHelper(Ptr<Catalog> catalog, const Address& upstream);

    /// Replaces the servers. An object is fetched from the one that its `origin` selects.
    void SetUpstreams(std::vector<Address> upstreams);

    /// @name Choose a scheme by name, with pairs of attribute names and values
    /// An unknown name throws an InputError that lists the known ones.
    /// @{
    template <typename... Attributes>
    void SetCache(const std::string& name, Attributes&&... attributes)
    {
        Choose<CachePolicy>("Cache", name, attributes...);
    }

    template <typename... Attributes>
    void SetPrefetch(const std::string& name, Attributes&&... attributes)
    {
        Choose<PrefetchPolicy>("Prefetch", name, attributes...);
    }

    template <typename... Attributes>
    void SetBuffer(const std::string& name, Attributes&&... attributes)
    {
        Choose<BufferPolicy>("Buffer", name, attributes...);
    }

    template <typename... Attributes>
    void SetSharing(const std::string& name, Attributes&&... attributes)
    {
        Choose<SharingPolicy>("Sharing", name, attributes...);
    }

    /// @}

    /// Fixes the random streams of all proxies on the nodes. @return how many they used
    static int64_t AssignStreams(const NodeContainer& nodes, int64_t stream);

  private:
    friend class StreamingHelper;

    template <typename Policy, typename... Attributes>
    void Choose(const std::string& slot, const std::string& name, Attributes&&... attributes)
    {
        m_schemes[slot] =
            ObjectFactory(FindScheme(Policy::GetTypeId(), name).GetName(), attributes...);
    }

    Ptr<Application> Create(bool isLocal) override;

    std::vector<Address> m_upstreams;
    std::map<std::string, ObjectFactory> m_schemes;
};

/**
 * Installs a ClientApplication. The workload's viewings are spread over the hosts of all its calls
 * together: by their client if they name one, or else in turn.
 */
class ClientHelper : public ApplicationInstaller
{
  public:
    /**
     * @param server the IPv4 address of a proxy or an origin; the attribute `Remote` changes it
     * @throws InputError if the workload is not sound
     */
    explicit ClientHelper(std::shared_ptr<const Workload> workload,
                          const Address& server = Ipv4Address::GetLoopback());

    /**
     * Has clients play titles adaptively, over TCP unless `Transport` is set.
     * @param name of a rule, followed by pairs of attribute names and values; `none` for a fixed
     * rate again
     * @throws InputError listing the known names
     */
    template <typename... Attributes>
    void SetAdaptation(const std::string& name, Attributes&&... attributes)
    {
        m_rule.reset();
        if (name != "none")
        {
            m_rule.emplace(FindScheme(AdaptationPolicy::GetTypeId(), name).GetName(),
                           attributes...);
        }
    }

    /**
     * Puts clients on the node of a proxy, attached to it with no link between.
     * @param hosts how many; each counts as a host
     * @param port the proxy's
     */
    ApplicationContainer Attach(Ptr<Node> proxyNode,
                                uint32_t hosts = 1,
                                uint16_t port = DEFAULT_PORT);

  private:
    friend class StreamingHelper;

    Ptr<Application> Create(bool isLocal) override;
    void AfterInstall() override;

    std::shared_ptr<const Workload> m_workload;
    std::optional<ObjectFactory> m_rule;
    std::vector<Ptr<ClientApplication>> m_clients; ///< null for those of other ranks
    std::size_t m_checked{0};                      ///< how many of them
    std::shared_ptr<Deal> m_deal;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_APPLICATION_HELPERS_H
