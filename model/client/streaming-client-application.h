// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_CLIENT_APPLICATION_H
#define STREAMING_CLIENT_APPLICATION_H

#include "ns3/address.h"
#include "ns3/application.h"
#include "ns3/object-factory.h"
#include "ns3/packet.h"
#include "ns3/random-variable-stream.h"
#include "ns3/streaming-events.h"
#include "ns3/streaming-header.h"
#include "ns3/streaming-random-user.h"
#include "ns3/streaming-rate-schedule.h"
#include "ns3/streaming-workload.h"
#include "ns3/traced-callback.h"

#include <memory>

namespace ns3::streaming
{

struct AdaptiveOptions;
class Deal;
struct ViewerOptions;

/// @addtogroup streaming-applications
/// @{

/// Plays any number of viewings on one node, from a proxy or straight from an origin.
class ClientApplication : public Application, public RandomUser
{
  public:
    using UnheardCallback = void (*)();
    using MisfitCallback = void (*)(const std::string& warning);

    static TypeId GetTypeId();
    ClientApplication();
    ~ClientApplication() override;

    /**
     * Gives the client its viewings, before it starts. Their times count from its start.
     * @param indices into the workload's viewings, in order of time
     * @param host the number that its records carry
     */
    void SetViewings(std::shared_ptr<const Workload> workload,
                     std::vector<uint64_t> indices,
                     uint32_t host = 0);
    /**
     * Has it use the proxy on its own node, with no link between: media reaches its players at
     * once, and unless it adapts or has a rate set, without limit. `Remote` and `Transport`
     * then mean nothing. Call it before it starts.
     * @param port the proxy's
     */
    void Attach(uint16_t port = DEFAULT_PORT);
    /**
     * Adds a server for when those before it have failed. Call it before the client starts.
     * @throws InputError unless the address is IPv4
     */
    void AddBackup(const Address& server);

    /// Likewise for a proxy that it then attaches to, so that the links to that node are left out.
    void AttachBackup(Ptr<Node> node, uint16_t port = DEFAULT_PORT);

    /// Limits the rate at which an attached client receives. One that adapts has 1 Gbit/s by
    /// default.
    void SetAttachedRate(const RateSchedule& rate);

    /**
     * Has it play titles adaptively, before it starts. It plays other objects as before.
     * @param rule makes an AdaptationPolicy for each viewing
     * @throws InputError if it makes something else, or `MaxBuffer` does not hold a chunk
     */
    void SetAdaptation(const ObjectFactory& rule);

    bool IsAdaptive() const
    {
        return m_rule.has_value();
    }

    /// Fixes the random stream that its rules can draw from. @return 1 if it adapts, or else 0
    int64_t AssignStreams(int64_t stream) override;

    /// @return the records, so far, of the viewings that have not ended
    std::vector<ViewingRecord> GetRunningViewings() const;
    /// @return whether it plays nothing, and will begin no further viewing
    bool IsDone() const;
    /// @return the server that it uses, which for an attached client is at the loopback address
    Address GetServer() const;

    /// @return the server that one of its viewings has used last
    Address GetServer(const ViewingRecord& viewing) const;

  private:
    friend class IdealNetwork;
    friend class ClientHelper;
    class Implementation;

    void StartApplication() override;
    void StopApplication() override;
    void DoDispose() override;
    ViewerOptions GetOptions() const;
    AdaptiveOptions GetAdaptiveOptions() const;
    /// @throws InputError if a title cannot be played adaptively
    void CheckTitles() const;
    /// Takes its viewings from the deal, if it has one.
    void TakeViewings();

    Address m_remote;
    uint16_t m_attachedPort{0};                           ///< 0 unless it is attached
    std::vector<std::pair<Address, Ptr<Node>>> m_backups; ///< with the node, if it attaches
    Transport m_transport;
    Time m_startup;
    Time m_headroom;
    Time m_buffer;
    uint32_t m_channels;
    std::string m_rate;
    Time m_patience;
    Time m_timeout;
    Time m_failover;
    Time m_maxBuffer;
    double m_stallWeight;
    Time m_shortHalfLife;
    Time m_longHalfLife;
    bool m_abandons;
    bool m_sharesConnection;
    std::optional<ObjectFactory> m_rule;
    Ptr<UniformRandomVariable> m_random;
    std::optional<RateSchedule> m_attachedRate;
    std::shared_ptr<const Workload> m_workload;
    std::vector<uint64_t> m_indices;
    std::shared_ptr<Deal> m_deal; ///< that is to give it those
    uint32_t m_host{0};
    std::unique_ptr<Implementation> m_implementation;
    TracedCallback<const ViewingRecord&> m_viewingTrace;
    TracedCallback<const StallEvent&> m_stallTrace;
    TracedCallback<const ChunkEvent&> m_chunkTrace;
    TracedCallback<const ChunkEvent&> m_chunkPlayedTrace;
    TracedCallback<const ChunkEvent&> m_chunkDroppedTrace;
    TracedCallback<const std::string&> m_misfitTrace;
    TracedCallback<> m_unheardTrace;
    TracedCallback<Ptr<const Packet>> m_txTrace;
    TracedCallback<Ptr<const Packet>> m_rxTrace;
    TracedCallback<Ptr<const Packet>> m_malformedTrace;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_CLIENT_APPLICATION_H
