// SPDX-License-Identifier: GPL-2.0-only

#include "object-diagram.h"

namespace ns3::streaming
{

namespace
{

constexpr std::size_t MOST_ITEMS = 2000; ///< of each kind; later ones are left out
constexpr double POINTS_PER_LINE = 100;

/// Appends a point, in place of the last one while that is close to the one before.
void
Extend(ObjectDiagram::Line& line, const MediaObject& media, double time, uint64_t byte)
{
    // The ideal network reports all pieces of a step at its end.
    if (line.size() >= 2 &&
        (line.back().first == time ||
         line.back().first - line[line.size() - 2].first < media.duration / POINTS_PER_LINE))
    {
        line.pop_back();
    }
    line.emplace_back(time, media.TimeAt(byte));
}

} // namespace

void
ObjectDiagram::OnSend(const MediaObject& media,
                      const MediaEvent& event,
                      uint32_t proxy,
                      double now,
                      bool ideal)
{
    if (event.stream == 0 ||
        (streams.size() >= MOST_ITEMS && streams.count({proxy, event.stream}) == 0))
    {
        return;
    }
    Track& track = streams[{proxy, event.stream}];
    track.kind = event.kind;
    if (event.range.end == track.next)
    {
        return; // a copy for another listener
    }
    if (event.range.begin != track.next)
    {
        // The ideal network reports a step when it is over.
        const double began =
            ideal ? std::max(event.cause.arrival, now - media.GetLength(event.range)) : now;
        Extend(track.lines.emplace_back(), media, began, event.range.begin);
    }
    track.next = event.range.end;
    Extend(track.lines.back(), media, now, event.range.end);
}

void
ObjectDiagram::OnBuffer(const MediaObject& media,
                        const MemoryBuffer& buffer,
                        uint32_t proxy,
                        double now)
{
    if (buffers.size() >= MOST_ITEMS && buffers.count({proxy, buffer.id}) == 0)
    {
        return;
    }
    Window& window = buffers[{proxy, buffer.id}];
    Extend(window.tail, media, now, buffer.window.begin);
    Extend(window.head, media, now, buffer.window.end);
}

void
ObjectDiagram::OnMerge(const MediaObject& media, const MergeEvent& merge, double now)
{
    if (merges.size() < MOST_ITEMS)
    {
        merges.push_back(
            {{now, media.TimeAt(merge.streamByte)}, {now, media.TimeAt(merge.targetByte)}});
    }
}

void
ObjectDiagram::OnStall(const StallEvent& stall)
{
    if (stalls.size() < MOST_ITEMS)
    {
        stalls.push_back(
            {{stall.begin, stall.position}, {stall.begin + stall.length, stall.position}});
    }
}

} // namespace ns3::streaming
