// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PROXY_APPLICATION_H
#define STREAMING_PROXY_APPLICATION_H

#include "ns3/address.h"
#include "ns3/application.h"
#include "ns3/streaming-buffer-policy.h"
#include "ns3/streaming-cache-policy.h"
#include "ns3/streaming-header.h"
#include "ns3/streaming-prefetch-policy.h"
#include "ns3/streaming-random-user.h"
#include "ns3/streaming-sharing-policy.h"
#include "ns3/traced-value.h"

#include <memory>

namespace ns3::streaming
{

class ProxyEngine;

/// @addtogroup streaming-applications
/// @{

/**
 * A streaming proxy with four slots: a cache, a prefetcher, a buffer scheme and a sharing scheme.
 * It speaks upstream what a client speaks, so its upstream may be another proxy.
 */
class ProxyApplication : public Application, public RandomUser
{
  public:
    using UnheardCallback = void (*)();

    /// Who has an object's path rate.
    enum PathLimit
    {
        PER_VIEWING, ///< all fetches for one viewing share it
        PER_FETCH,
    };

    /// What the proxy is busy with.
    struct Activity
    {
        std::size_t sessions{0};
        std::size_t streams{0};
        std::size_t fetches{0};
    };

    static TypeId GetTypeId();
    ProxyApplication();
    ~ProxyApplication() override;

    /// Adds a server. An object is fetched from the one that its `origin` selects.
    /// @throws InputError unless the address is IPv4
    void AddUpstream(const Address& address);
    /// Adds a server for any object whose own, and the backups before this, have failed.
    /// @throws InputError unless the address is IPv4
    void AddBackup(const Address& address);

    /**
     * Gives each object one home among some proxies, by a hash of its name. Only the home caches it
     * and goes upstream, and the others fetch it from there.
     * @param all their addresses, in the same order for each of them
     * @param own this proxy's place in that list
     * @throws InputError unless the addresses are IPv4, and the list has that place
     */
    void SetSiblings(const std::vector<Address>& all, uint32_t own);

    /// Fixes the random streams of its four schemes. @return how many they used
    int64_t AssignStreams(int64_t stream) override;

    Activity GetActivity() const;

    /// @return whether it has started, and not stopped
    bool IsRunning() const
    {
        return m_engine != nullptr;
    }

    /// @return the cache scheme, which is `lazy` unless one was set
    Ptr<CachePolicy> GetCachePolicy();

    /// @return false on the ideal network, where nothing is ever late
    bool HasTiming() const
    {
        return m_hasTiming;
    }

    Ptr<Store> GetStore() const
    {
        return m_store;
    }

    Ptr<Memory> GetMemory() const
    {
        return m_memory;
    }

    const std::vector<Address>& GetUpstreams() const
    {
        return m_upstreams;
    }

  private:
    friend class IdealNetwork;
    friend class StreamingHelper; // gives a proxy that restarts the same servers
    class Sockets;

    void StartApplication() override;
    void StopApplication() override;
    void DoDispose() override;
    /// Fills the slots that are still empty with their default schemes.
    void ProvideSchemes();
    ProxyEngine& StartEngine();

    Ptr<Catalog> m_catalog;
    Ptr<CachePolicy> m_cache;
    Ptr<PrefetchPolicy> m_prefetch;
    Ptr<BufferPolicy> m_buffer;
    Ptr<SharingPolicy> m_sharing;
    std::string m_cacheSize;
    std::string m_memorySize;
    uint16_t m_port;
    Transport m_transport;
    PathLimit m_pathLimit;
    uint32_t m_connections;
    uint32_t m_packetSize;
    uint32_t m_tcpWindow;
    Time m_startupLength;
    double m_startupShare;
    Time m_repairWindow;
    double m_topSpeed;
    double m_chunkPacing;
    uint32_t m_crowdSize;
    Time m_timeout;
    Time m_failover;
    std::vector<Address> m_upstreams;
    std::vector<Address> m_backups;
    std::vector<Address> m_siblings;
    uint32_t m_ownPlace{0};

    Ptr<Store> m_store;
    Ptr<Memory> m_memory;
    bool m_hasTiming{true};
    std::unique_ptr<Sockets> m_sockets;
    std::unique_ptr<ProxyEngine> m_engine;
    TracedCallback<const RequestEvent&> m_requestTrace;
    TracedCallback<const MediaEvent&> m_fetchTrace;
    TracedCallback<const MediaEvent&> m_sendTrace;
    TracedCallback<const MediaEvent&> m_wasteTrace;
    TracedCallback<const MergeEvent&> m_mergeTrace;
    TracedValue<uint64_t> m_transitBytes{0};
    TracedCallback<> m_unheardTrace;
    TracedCallback<Ptr<const Packet>> m_txTrace;
    TracedCallback<Ptr<const Packet>> m_rxTrace;
    TracedCallback<Ptr<const Packet>> m_malformedTrace;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_PROXY_APPLICATION_H
