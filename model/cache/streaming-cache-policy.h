// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_CACHE_POLICY_H
#define STREAMING_CACHE_POLICY_H

#include "ns3/streaming-store.h"

#include <functional>
#include <map>

namespace ns3::streaming
{

/// @addtogroup streaming-caches
/// @{

/// A running viewing, as a cache sees it.
struct CacheViewing
{
    uint32_t id{0}; ///< unique at this proxy
    ObjectId object{0};
    double arrival{0};
    uint64_t start{0};       ///< the byte at which it began, or last resumed
    RangeSet played;         ///< as the client has reported so far
    uint64_t playedBytes{0}; ///< counting replays again
    /**
     * Not 0 for a run of an adaptive player's chunks at one encoding, and the same for all its
     * runs. What it was sent counts as played.
     */
    uint32_t session{0};
    bool switches{false}; ///< at such a run's end: whether the viewer goes on in another encoding
};

/// What a cache may ask of its proxy. Not for users: CachePolicy offers it all.
struct CacheEnvironment
{
    Ptr<const Catalog> catalog;
    Ptr<Store> store;
    /// The measured rate of fetches in bit/s; UNLIMITED until there is one.
    std::function<double(ObjectId)> bandwidth{[](ObjectId) { return UNLIMITED; }};
    /// The bytes that must be at the proxy for a prompt start.
    std::function<uint64_t(ObjectId)> startupBytes{[](ObjectId) { return 1; }};
    /// The highest that `bandwidth` has been measured for the object; the same if unset.
    std::function<double(ObjectId)> bestBandwidth{};
};

/**
 * Decides which bytes stay on disk. It is told of events, with the time in seconds, and answers by
 * calling the store. Most schemes need only OnRequest and OnEnd.
 */
class CachePolicy : public Object
{
  public:
    /// The two moments at which the proxy has bytes in hand.
    enum class Passage
    {
        ARRIVING, ///< from upstream
        LEAVING,  ///< sent to a viewer, or about to be dropped
    };

    static TypeId GetTypeId();

    /// @name Not for users
    /// The proxy calls these.
    /// @{
    void Attach(CacheEnvironment environment);

    bool IsAttached() const
    {
        return m_environment.store != nullptr;
    }

    void NotifyRequest(const CacheViewing& viewing, double now);
    void NotifyEnd(const CacheViewing& viewing, double now);

    /// @}

    /// @return whether to call the events from OnProgress to OnWantedAgain; see FollowBytes
    virtual bool FollowsBytes() const
    {
        return m_followsBytes;
    }

    /// A viewing was sent `range`, or with an empty one moved to its beginning.
    virtual void OnProgress(const CacheViewing& viewing, ByteRange range, double now);
    /**
     * `range` is going out to a viewing. Unlike OnProgress, this also tells of bytes that it stores
     * for later, and of those that another proxy fetches with no viewing running.
     */
    virtual void OnSending(const CacheViewing& viewing, ByteRange range, double now);
    /// A viewing has paused; OnProgress tells when and where it goes on.
    virtual void OnPause(const CacheViewing& viewing, double now);
    /// Bytes that are not cached are in hand; reserving them now costs no fetch.
    virtual void OnPassing(ObjectId object, ByteRange range, Passage passage, double now);
    /**
     * Bytes that are in hand or on their way for one viewing are about to be fetched for another;
     * reserving them now saves that. By default they are offered to OnPassing, as leaving.
     */
    virtual void OnWantedAgain(ObjectId object, ByteRange range, double now);
    /// Only for a scheme that overrides FollowsBytes, in place of calling FollowBytes.
    /// @return the next offset after `byte` at which it must be told of progress
    virtual uint64_t GetNextDecision(ObjectId object, uint64_t byte) const;

    /// @return the segment around `byte`, not cut at the object's end, if the object has segments
    virtual std::optional<ByteRange> GetSegment(ObjectId object, uint64_t byte) const;

    /// @return whether the rest of a segment is fetched at once when its first byte is sent
    virtual bool FetchesSegmentsWhole() const
    {
        return false;
    }

    /// @return figures of the scheme's own, which become columns of the summary
    virtual std::map<std::string, double> GetStatistics() const;
    /// Fixes its random streams, from `stream` on. @return how many it used
    virtual int64_t AssignStreams(int64_t stream);

  protected:
    /// The store and the catalog are ready. An override first calls its base class's.
    virtual void OnAttach()
    {
    }

    /// A viewing has arrived; it already counts as running.
    virtual void OnRequest(const CacheViewing& viewing, double now) = 0;
    /// A viewing has ended; it no longer counts as running.
    virtual void OnEnd(const CacheViewing& viewing, double now);
    void DoDispose() override;

    /**
     * Asks for the events from OnProgress to OnWantedAgain; call it in the constructor.
     * Progress is then told at the end of each segment of GetSegment, or else each second of media,
     * if not sooner.
     */
    void FollowBytes()
    {
        m_followsBytes = true;
    }

    Store& GetStore() const
    {
        return *m_environment.store;
    }

    const Catalog& GetCatalog() const
    {
        return *m_environment.catalog;
    }

    const MediaObject& GetMedia(ObjectId object) const
    {
        return GetCatalog().Get(object);
    }

    bool IsWatched(ObjectId object) const
    {
        return m_viewers[object] > 0;
    }

    /// @return the measured rate of fetches in bit/s; UNLIMITED until there is one
    double GetBandwidth(ObjectId object) const
    {
        return m_environment.bandwidth(object);
    }

    /// @return the highest rate so far, which shows the object's own path and not a passing jam
    double GetBestBandwidth(ObjectId object) const
    {
        return m_environment.bestBandwidth ? m_environment.bestBandwidth(object)
                                           : GetBandwidth(object);
    }

    /// @return the bytes that must be at the proxy for a prompt start
    uint64_t GetStartupBytes(ObjectId object) const
    {
        return m_environment.startupBytes(object);
    }

  private:
    CacheEnvironment m_environment;
    std::vector<uint32_t> m_viewers;
    bool m_followsBytes{false};
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_CACHE_POLICY_H
