// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_UPLINK_H
#define STREAMING_UPLINK_H

#include "proxy-state.h"

namespace ns3::streaming
{

/// Whom fetched bytes are for, and how upstream is to send them.
struct Purpose
{
    /// The path of admitted bytes whose viewer has left.
    static constexpr uint32_t NO_VIEWER = std::numeric_limits<uint32_t>::max();

    bool operator==(const Purpose& other) const
    {
        return std::tie(stream, payer, piece, paced, held, unhurried) == std::tie(other.stream,
                                                                                  other.payer,
                                                                                  other.piece,
                                                                                  other.paced,
                                                                                  other.held,
                                                                                  other.unhurried);
    }

    ObjectId object{0};
    StreamId stream{0};        ///< 0 if they are for the store alone
    uint32_t payer{NO_VIEWER}; ///< the session whose path carries them
    uint32_t piece{0};         ///< of that session; each has a schedule of its own
    bool paced{false};
    bool held{false};      ///< paced by a stream whose clock stands
    bool unhurried{false}; ///< no viewer is waiting for them
    Cause cause;
};

/// Bytes on their way for one purpose. Those that were asked for together share a transfer.
struct Fetch
{
    uint32_t id{0};
    uint32_t transfer{0};
    Purpose purpose;
    RangeSet owed;
    double since{0}; ///< when upstream was told of the purpose
    RateMeter meter; ///< if each fetch has a path to itself
};

/// Keeps the fetches in flight, tells upstream of each change to them, and measures the paths.
class Uplink
{
  public:
    /// Bytes that have come from upstream.
    struct Arrival
    {
        Purpose purpose;
        ByteRange range;
    };

    explicit Uplink(ProxyState& state)
        : m_state(state),
          m_objects(state.objects.size())
    {
    }

    void Open(const Purpose& purpose, ByteRange range);
    /// Gives some of a fetch's bytes another purpose, without asking for them again.
    void Move(uint32_t fetch, const RangeSet& bytes, const Purpose& purpose);
    void Cancel(uint32_t fetch, const RangeSet& bytes);
    /// Ends a transfer that upstream will not finish. @return its fetches
    std::vector<Fetch> Abort(uint32_t transfer);
    /// @return a packet's bytes by purpose, and nothing if it is too late to tell their object
    std::vector<Arrival> Receive(const Message& media);

    /// @return the fetch, or null if it has ended
    const Fetch* Find(uint32_t fetch) const;
    std::vector<uint32_t> GetTransfers(const Peer& upstream) const;
    /// @return bit/s, UNLIMITED until measured
    double GetBandwidth(ObjectId object) const;
    double GetRoundTrip(ObjectId object) const;

    std::size_t GetOpenCount() const
    {
        return m_fetches.size();
    }

  private:
    struct Transfer
    {
        Peer* upstream{nullptr};
        uint32_t server{0};
        bool begun{false};
        double opened{0};
        std::vector<uint32_t> fetches;
    };

    struct Server
    {
        double bandwidth{UNLIMITED};
        double roundTrip{0};
    };

    struct Measures
    {
        double bandwidth{0}; ///< 0 until measured
        RateMeter meter;     ///< of the path without a viewer
    };

    /// Starts a fetch within a transfer, and tells upstream.
    void Add(uint32_t transfer, const Purpose& purpose, const RangeSet& bytes, bool moved);
    Message MakeRequest(uint32_t transfer, const Purpose& purpose) const;
    /// Tells the fetch's stream that it will not bring `bytes`.
    void Withdraw(const Fetch& fetch, const RangeSet& bytes);
    /// Takes bytes out of a fetch, which ends with its last, as its transfer does with its last
    /// fetch.
    void Settle(Fetch& fetch, const RangeSet& bytes);
    void Measure(Transfer& transfer, Fetch& fetch, const Message& media);
    const Server& GetServer(ObjectId object) const;

    ProxyState& m_state;
    std::unordered_map<uint32_t, Fetch> m_fetches;
    std::unordered_map<uint32_t, Transfer> m_transfers;
    std::unordered_map<uint32_t, Server> m_servers;
    std::vector<Measures> m_objects;
    /// The latest transfers to end, to account for what was already on its way.
    std::deque<std::pair<uint32_t, Purpose>> m_closed;
    uint32_t m_lastFetch{0};
    uint32_t m_lastTransfer{0};
};

} // namespace ns3::streaming

#endif // STREAMING_UPLINK_H
