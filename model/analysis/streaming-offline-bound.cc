// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-offline-bound.h"

#include <map>

namespace ns3::streaming
{

namespace
{

/// A piece of a viewing. It plays media time x at `anchor` + x.
struct Use
{
    double anchor;
    ByteRange range;
    bool counted;
};

/// Bytes that are used again after `gap` seconds.
struct Reuse
{
    double gap;
    double bytes;
};

/**
 * Sweeps along one object, keeping the uses that cover the position in order of time.
 * @param freeUntil the last moment at which a viewing that is not counted can have it all fetched
 */
void
FindReuses(const std::vector<Use>& uses, double freeUntil, std::vector<Reuse>& reuses)
{
    std::vector<std::pair<uint64_t, std::size_t>> edges;
    for (std::size_t i = 0; i < uses.size(); ++i)
    {
        edges.emplace_back(uses[i].range.begin, i);
        edges.emplace_back(uses[i].range.end, i);
    }
    std::sort(edges.begin(), edges.end());
    // For each use, the position since which it has had its present predecessor.
    std::map<std::pair<double, std::size_t>, uint64_t> open;
    for (const auto& [position, index] : edges)
    {
        const auto settle = [&, position = position](decltype(open)::iterator use) {
            if (use == open.end())
            {
                return;
            }
            const double before =
                std::max(use == open.begin() ? -UNLIMITED : std::prev(use)->first.first, freeUntil);
            if (before != -UNLIMITED && position > use->second && uses[use->first.second].counted)
            {
                reuses.push_back({std::max(0.0, use->first.first - before),
                                  static_cast<double>(position - use->second)});
            }
            use->second = position;
        };
        const std::pair key{uses[index].anchor, index};
        settle(open.upper_bound(key));
        if (position == uses[index].range.begin)
        {
            open[key] = position;
        }
        else
        {
            settle(open.find(key));
            open.erase(key);
        }
    }
}

} // namespace

double
GetOfflineBound(const Workload& workload, uint64_t cacheSize, double warmup)
{
    std::vector<std::vector<Use>> uses(workload.catalog->GetN());
    std::vector<double> freeUntil(uses.size(), -UNLIMITED);
    double viewed = 0;
    for (const Viewing& viewing : workload.viewings)
    {
        const MediaObject& object = workload.catalog->Get(viewing.object);
        double time = viewing.time;
        for (const Piece& piece : viewing.pieces)
        {
            const ByteRange range = GetRange(object, piece);
            time += piece.pause;
            if (!range.IsEmpty())
            {
                uses[object.id].push_back({time - piece.start, range, viewing.time >= warmup});
            }
            time += object.GetLength(range);
            viewed += viewing.time >= warmup ? range.GetSize() : 0;
        }
        if (viewing.time < warmup)
        {
            freeUntil[object.id] = std::max(freeUntil[object.id], time);
        }
    }
    if (viewed == 0)
    {
        return 0;
    }
    std::vector<Reuse> reuses;
    for (ObjectId object = 0; object < uses.size(); ++object)
    {
        FindReuses(uses[object], freeUntil[object], reuses);
    }
    std::sort(reuses.begin(), reuses.end(), [](const Reuse& a, const Reuse& b) {
        return a.gap < b.gap;
    });
    double budget = cacheSize * (workload.GetEndTime() - workload.viewings.front().time);
    double saved = 0;
    for (const Reuse& reuse : reuses)
    {
        const double bytes =
            reuse.gap > 0 ? std::clamp(budget / reuse.gap, 0.0, reuse.bytes) : reuse.bytes;
        saved += bytes;
        budget -= bytes * reuse.gap;
    }
    return saved / viewed;
}

} // namespace ns3::streaming
