// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_FETCHER_H
#define STREAMING_FETCHER_H

#include "proxy-state.h"

namespace ns3::streaming
{

/// Brings bytes from upstream, into the store or a stream's transit buffer, and measures the path.
class Fetcher
{
  public:
    explicit Fetcher(ProxyState& state)
        : m_state(state)
    {
    }

    /// Asks for bytes that a stream needs.
    void Ask(Stream& stream, const FetchOrder& order);
    /// Asks for the object's admitted bytes that nothing is bringing yet.
    void FillStore(ObjectId object, const Session* requester);
    /// Splits a fetch into the store that would take long to reach `byte`, where a viewing starts.
    void SplitAt(ObjectId object, uint64_t byte);
    /// Cancels what neither the stream's listeners nor the store want any more.
    void Trim(Stream& stream);
    /// Cancels what was fetched only for the store and has lost its room there.
    void OnEvict(ObjectId object, ByteRange range);

    void OnMedia(const Message& media);
    /// Ends a fetch that upstream refused. @return the sessions that depended on it
    std::vector<uint32_t> OnRefused(uint32_t fetch);
    /// Ends the fetches of a lost connection. @return the sessions that depended on them
    std::vector<uint32_t> OnLost(const Peer& upstream);

    /// @return what others' fetches will bring into the store early enough for the stream
    RangeSet GetComing(const Stream& stream) const;
    /// @return bit/s, UNLIMITED until measured
    double GetBandwidth(ObjectId object) const;
    double GetRoundTrip(ObjectId object) const;

    std::size_t GetOpenCount() const
    {
        return m_fetches.size();
    }

  private:
    /// Whom fetched bytes are for.
    struct Delivery
    {
        ObjectId object{0};
        StreamId stream{0}; ///< 0 if they are for the store alone
        uint32_t payer{0};  ///< a session
        Cause cause;
    };

    struct Fetch : Delivery
    {
        uint32_t id{0};
        RangeSet owed;
        bool paced{false};
        Peer* upstream{nullptr};
        uint32_t server{0};
        double lastEvent{0}; ///< the request, then the latest arrival
        bool begun{false};
        double timedBytes{0};
        double timedSeconds{0};
    };

    struct Path
    {
        double bandwidth{UNLIMITED};
        double roundTrip{0};
    };

    void Open(Fetch fetch, ByteRange range, double playhead, double lead);
    void Cancel(Fetch& fetch, const RangeSet& unwanted);
    void Close(Fetch& fetch);
    void Measure(Fetch& fetch, const Message& media);
    void Accept(const Delivery& delivery, ByteRange range);
    const Path& GetPath(ObjectId object) const;

    ProxyState& m_state;
    std::unordered_map<uint32_t, Fetch> m_fetches;
    std::unordered_map<uint32_t, Path> m_paths;
    /// The latest fetches to end, to account for what was already on its way.
    std::deque<std::pair<uint32_t, MediaEvent>> m_closed;
    uint32_t m_lastId{0};
};

} // namespace ns3::streaming

#endif // STREAMING_FETCHER_H
