// SPDX-License-Identifier: GPL-2.0-only

#include "lazy-cache.h"

#include "ns3/boolean.h"
#include "ns3/string.h"

#include <cmath>

namespace ns3::streaming
{

/// Hyper Proxy's cache: lazy segmentation that protects what prefetching needs to be in time.
class HyperCache : public LazyCache
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::streaming::HyperCache")
                .SetParent<LazyCache>()
                .SetGroupName("Streaming")
                .AddConstructor<HyperCache>()
                .AddAttribute(
                    "LogTimeout",
                    "How long the log of an evicted object outlives its last request; 0 for ever.",
                    StringValue("7d"),
                    MakeTimeAccessor(&HyperCache::m_logTimeout),
                    MakeTimeChecker(Seconds(0)))
                .AddAttribute("PriorityOnFastPaths",
                              "Whether an object with nothing cached has priority even if its path "
                              "keeps up with it.",
                              BooleanValue(false),
                              MakeBooleanAccessor(&HyperCache::m_priorityOnFastPaths),
                              MakeBooleanChecker());
        return tid;
    }

  private:
    enum Tier : uint32_t
    {
        BASIC,
        PREMIUM,
        PREMIUM_PRIORITY,
    };

    struct PathLog
    {
        double slowness{0}; ///< the bit rate over the bandwidth, as last sampled
        bool priority{false};
    };

    void OnAttach() override
    {
        LazyCache::OnAttach();
        m_paths.resize(GetCatalog().GetN());
    }

    void Sample(ObjectId object)
    {
        m_paths[object].slowness = GetMedia(object).GetBitRate() / GetBandwidth(object);
    }

    void OnRequest(const CacheViewing& viewing, double now) override
    {
        const ObjectId object = viewing.object;
        if (GetHolding(object).end == 0 && !m_logTimeout.IsZero() &&
            now - m_logs[object].lastRequest > m_logTimeout.GetSeconds())
        {
            m_logs[object] = {};
            SetCut(object, false);
        }
        Sample(object);
        m_paths[object].priority = false;
        LazyCache::OnRequest(viewing, now);
    }

    void OnEnd(const CacheViewing& viewing, double now) override
    {
        Sample(viewing.object);
        LazyCache::OnEnd(viewing, now);
        // What was admitted and not reached is still fetched.
        if (!IsWatched(viewing.object))
        {
            GetStore().Admit(viewing.object, {0, GetHolding(viewing.object).end});
        }
    }

    void Extend(ObjectId object, double now) override
    {
        const uint64_t segments = GetHolding(object).end / GetSegmentSize(object);
        PathLog& path = m_paths[object];
        path.priority = segments + 1 < path.slowness || (segments == 0 && m_priorityOnFastPaths);
        if (!path.priority)
        {
            ExtendByUtility(object, BASIC, now);
            return;
        }
        if (!Grow(object,
                  std::max(GetNextEnd(object), RoundUp(object, GetPrefetchingBytes(object))),
                  {PREMIUM},
                  now))
        {
            Grow(object, GetNextEnd(object), {PREMIUM}, now);
        }
        // One fetch of these segments would be late on a slow path, so the prefetcher times them.
        Commit(false);
    }

    /// @return what must be cached for one fetch of the rest to be in time
    uint64_t GetPrefetchingBytes(ObjectId object) const
    {
        return std::llround(GetMedia(object).size *
                            (1 - 1 / std::max(m_paths[object].slowness, 1.0)));
    }

    /// @return the whole segments that cover `bytes`
    uint64_t RoundUp(ObjectId object, uint64_t bytes) const
    {
        const uint64_t segment = GetSegmentSize(object);
        return std::min((bytes + segment - 1) / segment * segment, GetMedia(object).size);
    }

    /// @return Lthd, in whole segments
    uint64_t GetThreshold(ObjectId object) const
    {
        return RoundUp(
            object,
            std::max({GetStartupBytes(object), GetPrefetchingBytes(object), GetKeptBytes(object)}));
    }

    Rank GetRank(ObjectId object, Holding holding) const override
    {
        Rank rank = LazyCache::GetRank(object, holding);
        if (holding.cut && holding.end <= GetThreshold(object))
        {
            rank.tier = m_paths[object].priority ? PREMIUM_PRIORITY : PREMIUM;
        }
        return rank;
    }

    uint64_t Shrink(ObjectId object, Holding holding) const override
    {
        const bool wholeAndBasic =
            holding.end == GetMedia(object).size && GetRank(object, holding).tier == BASIC;
        return wholeAndBasic ? GetThreshold(object) : LazyCache::Shrink(object, holding);
    }

    Time m_logTimeout;
    bool m_priorityOnFastPaths;
    std::vector<PathLog> m_paths;
};

NS_OBJECT_ENSURE_REGISTERED(HyperCache);

} // namespace ns3::streaming
