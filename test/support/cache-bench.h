// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_CACHE_BENCH_H
#define STREAMING_CACHE_BENCH_H

#include "simulation.h"

namespace ns3::streaming::test
{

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

} // namespace ns3::streaming::test

#endif // STREAMING_CACHE_BENCH_H
