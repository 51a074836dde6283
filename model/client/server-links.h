// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_SERVER_LINKS_H
#define STREAMING_SERVER_LINKS_H

#include "../network/attachment.h"
#include "../network/server-pool.h"
#include "playback.h"

namespace ns3::streaming
{

/// Keeps each of a client's viewings with a server, and moves it on when that is lost.
class ServerLinks : ServerPool::User, PeerListener
{
  public:
    /// A server at an address, or one to attach to.
    struct Server
    {
        InetSocketAddress address;
        Ptr<Node> attachedAt{};
    };

    struct Setup
    {
        Ptr<Node> node;
        PacketTraces traces;
        ServerPool::Options options;
        std::vector<Server> servers; ///< in order of preference
        std::optional<RateSchedule> attachedRate;
        std::function<void(const Message&)> onMessage;
        std::function<bool()> isBusy;
    };

    explicit ServerLinks(Setup setup);

    /// Takes on a viewing, which gets its server with its first message.
    /// @param isAlone whether over TCP it has a connection of its own
    void Add(Playback& player, bool isAlone);
    void Remove(uint64_t viewing);

    void Send(uint64_t viewing, const Message& message);

    /// Sends a message only if the viewing has a connection.
    void SendIfConnected(uint64_t viewing, const Message& message);

    /// @return an address at which the viewing's server can be reached now
    Ipv4Address GetAddress(uint64_t viewing) const;

    /// Adds what it knows of a viewing's servers to its record.
    void Complete(ViewingRecord& record) const;

    /// Vanishes without a word to the servers on other nodes.
    void Abort();

  private:
    struct Link
    {
        std::unique_ptr<Attachment> attachment;
        uint32_t number{0}; ///< in the pool, if there is no attachment
    };

    struct Viewing
    {
        Playback* player;
        bool isAlone;
        std::optional<uint32_t> server{}; ///< the latest
        bool isBound{false};              ///< to that
        Peer* connection{nullptr};
        uint32_t changes{0};
        double strandedSince{UNLIMITED}; ///< since when there has been nothing to attach to
    };

    void OnMessage(Peer& peer, const Message& message) override;
    void OnLost(Peer& peer, Failure failure) override;
    bool IsOverdue(uint32_t server) override;
    bool IsBusy() const override;
    /// An attachment has lost its server.
    void OnClosed(Peer& peer) override;

    /// @return the first server that is there, as far as is known
    std::optional<uint32_t> Choose();
    /// Finds stranded viewings a server, or fails them once they have waited for the time-out.
    void Rescue();

    const Setup m_setup;
    ServerPool m_pool;
    std::vector<Link> m_links;
    std::map<uint64_t, Viewing> m_viewings;
    Alarm m_rescueAlarm{[this] { Rescue(); }};
};

} // namespace ns3::streaming

#endif
