// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_CACHE_BENCH_H
#define STREAMING_CACHE_BENCH_H

#include "ns3/core-module.h"
#include "ns3/streaming-cache-policy.h"
#include "ns3/streaming-scheme.h"

namespace ns3::streaming::test
{

constexpr double DAY = 86400;

/// A cache scheme with a store and no network. Objects are A, B, C... and play a byte a second.
class CacheBench
{
  public:
    template <typename... Attributes>
    CacheBench(const std::string& scheme,
               uint64_t capacity,
               const std::vector<uint64_t>& sizes,
               Attributes&&... attributes)
        : policy(
              ObjectFactory(FindScheme(CachePolicy::GetTypeId(), scheme).GetName(), attributes...)
                  .template Create<CachePolicy>())
    {
        for (uint64_t size : sizes)
        {
            catalog->Add(std::to_string(catalog->GetN()), size, 8);
        }
        store->Configure(catalog, capacity);
        policy->Attach({catalog,
                        store,
                        [this](ObjectId object) {
                            return slowness.count('A' + object) > 0 ? 8 / slowness['A' + object]
                                                                    : UNLIMITED;
                        },
                        [this](ObjectId) { return startupBytes; }});
    }

    CacheViewing Request(char object, double now)
    {
        CacheViewing viewing;
        viewing.id = ++m_lastId;
        viewing.object = object - 'A';
        viewing.arrival = now;
        policy->NotifyRequest(viewing, now);
        return viewing;
    }

    void End(CacheViewing viewing, uint64_t watched, double now)
    {
        viewing.played.Add({0, watched});
        viewing.playedBytes = watched;
        policy->NotifyEnd(viewing, now);
    }

    /// A viewing that is over at once. @return the content after it
    std::string Watch(char object, double now, uint64_t watched)
    {
        End(Request(object, now), watched, now);
        return GetContent();
    }

    /// @return what has room, as in "A:100 B:0-10,40-50"; a lone number is a prefix
    std::string GetContent() const
    {
        std::string content;
        for (ObjectId object = 0; object < catalog->GetN(); ++object)
        {
            const RangeSet& admitted = store->GetAdmitted(object);
            std::string separator =
                std::string(content.empty() ? "" : " ") + static_cast<char>('A' + object) + ':';
            for (ByteRange run : admitted)
            {
                content += std::exchange(separator, ",") +
                           (run.begin == 0 && admitted.GetRunCount() == 1
                                ? ""
                                : std::to_string(run.begin) + '-') +
                           std::to_string(run.end);
            }
        }
        return content;
    }

    Ptr<Catalog> catalog{CreateObject<Catalog>()};
    Ptr<Store> store{CreateObject<Store>()};
    Ptr<CachePolicy> policy;
    std::map<char, double> slowness; ///< bit rate over bandwidth
    uint64_t startupBytes{5};

  private:
    uint32_t m_lastId{0};
};

// Blocks of 10 bytes and two initial segments: heads of 20, then segments that end at 40, 80, 160.
inline CacheBench
MakeBench(const std::string& scheme,
          uint64_t capacity,
          double reserve,
          const std::vector<uint64_t>& sizes)
{
    Config::SetDefault("ns3::streaming::UniformCache::SegmentSize", UintegerValue(20));
    return {scheme,
            capacity,
            sizes,
            "BlockSize",
            UintegerValue(10),
            "InitialSegments",
            UintegerValue(2),
            "ReservedShare",
            DoubleValue(reserve)};
}

/// A viewing that is sent `watched` bytes, ten at a time. @return the content after it
inline std::string
Play(CacheBench& bench, char object, double now, uint64_t watched = 160)
{
    const CacheViewing viewing = bench.Request(object, now);
    for (uint64_t byte = 0; byte < watched; byte += 10)
    {
        bench.policy->OnProgress(viewing, {byte, byte + 10}, now);
    }
    bench.End(viewing, watched, now);
    return bench.GetContent();
}

/// Has viewers stop so that the four record seconds get these counts.
inline void
WatchRecords(CacheBench& bench,
             char object,
             const std::vector<uint64_t>& ends,
             const std::vector<int>& counts)
{
    for (std::size_t i = 0; i < counts.size(); ++i)
    {
        for (int n = i + 1 < counts.size() ? counts[i + 1] : 0; n < counts[i]; ++n)
        {
            bench.Watch(object, 0, ends[i]);
        }
    }
}

/// Sends a viewing the bytes of `range`, offering those that are not cached.
inline void
Send(CacheBench& bench, const CacheViewing& viewing, ByteRange range, double now)
{
    bench.policy->OnSending(viewing, range, now);
    bench.policy->OnProgress(viewing, range, now);
    for (ByteRange gap : bench.store->GetCached(viewing.object).GetGaps(range))
    {
        bench.policy->OnPassing(viewing.object, gap, CachePolicy::Passage::LEAVING, now);
    }
    bench.store->Fill(viewing.object, range);
}

inline CacheViewing
Arrive(CacheBench& bench, char object, uint64_t position, double now)
{
    CacheViewing viewing = bench.Request(object, now);
    bench.policy->OnProgress(viewing, {position, position}, now);
    return viewing;
}

} // namespace ns3::streaming::test

#endif // STREAMING_CACHE_BENCH_H
