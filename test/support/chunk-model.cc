// SPDX-License-Identifier: GPL-2.0-only

#include "chunk-model.h"

#include <algorithm>
#include <cmath>
#include <list>
#include <map>
#include <set>
#include <utility>

namespace ns3::streaming::test
{

namespace
{

struct Line;

struct Entry
{
    uint64_t size{0};
    int count{0};
    Line* line{nullptr};
    std::list<Entry*>::iterator place{};
};

/// Entries from the oldest on. Each stands in at most one line.
struct Line
{
    static void Leave(Entry& entry)
    {
        if (entry.line)
        {
            entry.line->entries.erase(entry.place);
            std::exchange(entry.line, nullptr)->bytes -= entry.size;
        }
    }

    void Join(Entry& entry)
    {
        Leave(entry);
        entry.line = this;
        entry.place = entries.insert(entries.end(), &entry);
        bytes += entry.size;
    }

    Entry& Oldest() const
    {
        return *entries.front();
    }

    /// @return whether its older entries exceed a limit; the newest always has room
    bool Exceeds(double limit) const
    {
        return entries.size() > 1 && bytes > limit;
    }

    std::list<Entry*> entries;
    uint64_t bytes{0};
};

using Uses = std::vector<Entry*>;

uint64_t
MissByLru(const Uses& uses, uint64_t capacity)
{
    Line all;
    uint64_t missed = 0;
    for (Entry* used : uses)
    {
        missed += used->line ? 0 : used->size;
        for (all.Join(*used); all.bytes > capacity;)
        {
            Line::Leave(all.Oldest());
        }
    }
    return missed;
}

uint64_t
MissByS3Fifo(const Uses& uses, uint64_t capacity)
{
    Line small;
    Line main;
    Line ghosts;
    uint64_t missed = 0;
    for (Entry* used : uses)
    {
        if (used->line == &small || used->line == &main)
        {
            used->count = std::min(used->count + 1, 3);
            continue;
        }
        missed += used->size;
        used->count = 0;
        (used->line == &ghosts ? main : small).Join(*used);
        while (small.bytes + main.bytes > capacity)
        {
            if (small.Exceeds(0.1 * capacity) || main.entries.empty())
            {
                Entry& leaving = small.Oldest();
                (std::exchange(leaving.count, 0) >= 2 ? main : ghosts).Join(leaving);
                while (ghosts.bytes > 0.9 * capacity)
                {
                    Line::Leave(ghosts.Oldest());
                }
            }
            else if (main.Oldest().count-- > 0)
            {
                main.Join(main.Oldest());
            }
            else
            {
                Line::Leave(main.Oldest());
            }
        }
    }
    return missed;
}

/// In place of fading old uses, it weighs new ones more: twice as much every 48 hours.
uint64_t
MissByLfu(const std::multimap<double, Entry*>& uses, uint64_t capacity)
{
    std::map<Entry*, double> weights;
    std::set<std::pair<double, Entry*>> held;
    uint64_t bytes = 0;
    uint64_t missed = 0;
    for (const auto& [time, used] : uses)
    {
        double& weight = weights[used];
        if (held.erase({weight, used}) == 0)
        {
            missed += used->size;
            bytes += used->size;
        }
        held.emplace(weight += std::exp2(time / (48 * 3600)), used);
        for (; bytes > capacity; held.erase(held.begin()))
        {
            bytes -= held.begin()->second->size;
        }
    }
    return missed;
}

uint64_t
MissByTinyLfu(const Uses& uses, uint64_t capacity)
{
    Line window;
    Line probation;
    Line guarded;
    uint64_t missed = 0;
    uint64_t sampled = 0;
    std::vector<Entry*> counted;
    for (Entry* used : uses)
    {
        if (used->count == 0)
        {
            counted.push_back(used);
        }
        used->count = std::min(used->count + 1, 15);
        if ((sampled += used->size) >= 10 * capacity)
        {
            sampled /= 2;
            counted.erase(std::remove_if(counted.begin(),
                                         counted.end(),
                                         [](Entry* entry) { return (entry->count /= 2) == 0; }),
                          counted.end());
        }
        missed += used->line ? 0 : used->size;
        (used->line && used->line != &window ? guarded : window).Join(*used);
        while (guarded.bytes > 0.8 * 0.99 * capacity)
        {
            probation.Join(guarded.Oldest());
        }
        while (window.bytes + probation.bytes + guarded.bytes > capacity)
        {
            Entry& victim = (probation.entries.empty() ? guarded : probation).Oldest();
            const bool stays =
                window.Exceeds(0.01 * capacity) && window.Oldest().count <= victim.count;
            Line::Leave(stays ? window.Oldest() : victim);
        }
        while (window.Exceeds(0.01 * capacity))
        {
            probation.Join(window.Oldest());
        }
    }
    return missed;
}

} // namespace

uint64_t
CountChunkMisses(const std::string& cache,
                 const Workload& workload,
                 double length,
                 uint64_t capacity)
{
    std::map<std::pair<ObjectId, int>, Entry> chunks;
    std::multimap<double, Entry*> timed;
    for (const Viewing& viewing : workload.viewings)
    {
        const MediaObject& object = workload.catalog->Get(viewing.object);
        for (int i = 0; i * length < std::min(viewing.pieces[0].watch, object.duration); ++i)
        {
            Entry& chunk = chunks[{object.id, i}];
            chunk.size = object.ByteAt((i + 1) * length) - object.ByteAt(i * length);
            timed.emplace(viewing.time + i * length, &chunk);
        }
    }
    if (cache == "chunk-lfu")
    {
        return MissByLfu(timed, capacity);
    }
    Uses uses(timed.size());
    std::transform(timed.begin(), timed.end(), uses.begin(), [](const auto& use) {
        return use.second;
    });
    const std::map<std::string, uint64_t (*)(const Uses&, uint64_t)> models{
        {"chunk-lru", MissByLru},

        {"s3-fifo", MissByS3Fifo},
        {"tiny-lfu", MissByTinyLfu}};
    return models.at(cache)(uses, capacity);
}

} // namespace ns3::streaming::test
