// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-lookahead-cache.h"

#include "../common/read-at-start.h"
#include "block-layout.h"
#include "request-rates.h"
#include "survival-curves.h"
#include "title-demand.h"

#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <cmath>
#include <tuple>

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingLookaheadCache");
NS_OBJECT_ENSURE_REGISTERED(LookaheadCache);

namespace
{

constexpr uint32_t ABSENT = std::numeric_limits<uint32_t>::max();
/// The worth of a block that a viewer is in: more than that of any other.
constexpr double IN_USE = 1e9;
/// A victim's worth may have risen by this share since it was queued.
constexpr double WORTH_TOLERANCE = 0.03;
constexpr double VICTIM_WEIGHT = 0.01; ///< of the latest, in their mean worth
constexpr double HORIZON_SHARE = 0.25; ///< of their wait, over which request rates are foreseen
constexpr uint32_t REVIEWS_PER_REQUEST = 32;
constexpr uint32_t LONGEST_STRIDE = 8; ///< blocks

} // namespace

struct LookaheadCache::Viewer
{
    uint32_t id{0};
    uint64_t byte{0}; ///< it has been sent all before it
    double position{0};
    double time{0}; ///< when it was there
    SurvivalCurves::Point survival{};
    std::size_t bins{0}; ///< of the survival curve, that it has entered or skipped
    bool paused{false};
};

struct LookaheadCache::Video
{
    BlockLayout layout;
    uint32_t stride{1};     ///< the blocks that may pass before the cache is told
    double strideLength{0}; ///< the most seconds that they play
    double startupFactor{1};
    double prefetchingLength{0};
    std::vector<uint32_t> slots; ///< each block's place among the cached ones
    std::vector<Viewer> viewers;
    bool hasFixedViewers{false}; ///< now or earlier
    uint64_t refusedUpTo{0};     ///< where the latest refused bytes ended
};

struct LookaheadCache::Block
{
    ObjectId object;
    uint32_t index;
    ByteRange range; ///< as far as it is kept, so that the viewer who fills it is not in it
    double position;
    uint64_t ticket{0}; ///< of its valid entry in the queue
    double queued{0};   ///< the worth in that entry
};

/// A block's worth when it was last worked out.
struct LookaheadCache::Entry
{
    double worth;
    uint64_t ticket;
    ObjectId object;
    uint32_t index;

    bool operator<(const Entry& other) const
    {
        return std::tie(worth, ticket) > std::tie(other.worth, other.ticket);
    }
};

TypeId
LookaheadCache::GetTypeId()
{
    using Self = LookaheadCache;
    static const auto atStart = ReadAtStart::Of<CachePolicy>(&CachePolicy::IsAttached);
    static TypeId tid =
        TypeId("ns3::streaming::LookaheadCache")
            .SetParent<CachePolicy>()
            .SetGroupName("Streaming")
            .AddConstructor<Self>()
            .AddAttribute("BlockLength",
                          "The longest block.",
                          StringValue("30s"),
                          atStart(MakeTimeAccessor(&Self::m_blockLength)),
                          MakeTimeChecker(Seconds(1)))
            .AddAttribute(
                "FewestBlocks",
                "A short object gets shorter blocks, down to a second, to have this many.",
                UintegerValue(16),
                atStart(MakeUintegerAccessor(&Self::m_fewestBlocks)),
                MakeUintegerChecker<uint32_t>(1))

            .AddAttribute("StartupValue",
                          "What a prompt start is worth, as a share of the bytes of a viewing.",
                          DoubleValue(0.05),
                          MakeDoubleAccessor(&Self::m_startupValue),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("JitterValue",
                          "The extra worth of a byte within the prefetching length of an "
                          "object on a slow path.",
                          DoubleValue(5),
                          MakeDoubleAccessor(&Self::m_jitterValue),
                          MakeDoubleChecker<double>(0));
    return tid;
}

LookaheadCache::LookaheadCache()
    : m_rates(std::make_unique<RequestRates>()),
      m_survival(std::make_unique<SurvivalCurves>())
{
}

LookaheadCache::~LookaheadCache() = default;

bool
LookaheadCache::FollowsBytes() const
{
    return true;
}

uint64_t
LookaheadCache::GetNextDecision(ObjectId object, uint64_t byte) const
{
    // A late step delays keeping what one viewer passes as much as freeing what the next one does.
    const Video& video = m_videos[object];
    const uint32_t next = (video.layout.GetIndex(byte) / video.stride + 1) * video.stride;
    // What all viewers pass in one step is kept for free meanwhile, so that must be small beside
    // the cache. But a step that a tiny cache could not hold would hide what it does with packets.
    const uint64_t capacity = GetStore().GetCapacity();
    const uint64_t block = video.layout.GetFullSize();
    const uint64_t small =
        std::max(capacity / (8 * m_places.size() + 1), (2 * video.stride - 1) * block / 6);
    const uint64_t longest = std::max(std::min(small, capacity / 16), block / 64 + 1);
    return std::min(video.layout.GetRange(next).begin, capacity > 0 ? byte + longest : NO_BYTE);
}

void
LookaheadCache::OnProgress(const CacheViewing& viewing, ByteRange range, double now)
{
    const MediaObject& media = GetMedia(viewing.object);
    if (IsAdaptive(viewing))
    {
        m_titles->OnProgress(viewing, range, now);
        const double from = media.TimeAt(range.begin);
        const double to = media.TimeAt(range.end);
        for (uint32_t number = 0; number < media.title->GetEncodingCount(); ++number)
        {
            const MediaObject& encoding = GetMedia(media.title->lowest + number);
            RevaluePassed(encoding.id, {encoding.ByteAt(from), encoding.ByteAt(to)}, now);
        }
        return;
    }
    Viewer& viewer = m_videos[media.id].viewers[m_places.at(viewing.id)];
    const bool moved = range.IsEmpty();
    viewer.byte = range.end;
    viewer.position = media.TimeAt(range.end);
    viewer.time = now;
    viewer.survival = m_survival->Get(media, viewer.position);
    viewer.paused = false;
    const std::size_t bin = SurvivalCurves::GetBin(media, viewer.position);
    for (viewer.bins = moved ? bin : viewer.bins; viewer.bins <= bin; ++viewer.bins)
    {
        m_survival->CountEntry(media, viewer.bins);
    }
    RevaluePassed(media.id, range, now);
}

void
LookaheadCache::RevaluePassed(ObjectId object, ByteRange range, double now)
{
    // A block's worth drops the moment that a viewer leaves it.
    const Video& video = m_videos[object];
    if (range.IsEmpty() || video.slots.empty())
    {
        return;
    }
    for (uint32_t index = video.layout.GetIndex(range.begin);
         index < video.slots.size() &&
         std::min(video.layout.GetRange(index).end, GetMedia(object).size) <= range.end;
         ++index)
    {
        Revalue(video.slots[index], now);
    }
}

void
LookaheadCache::OnPause(const CacheViewing& viewing, double now)
{
    if (IsAdaptive(viewing))
    {
        m_titles->OnPause(viewing);
        RevalueTitle(*GetMedia(viewing.object).title, 0, now);
        return;
    }
    Viewer& viewer = m_videos[viewing.object].viewers[m_places.at(viewing.id)];
    viewer.paused = true;
    RevalueFrom(viewing.object, viewer.byte, now);
}

void
LookaheadCache::OnPassing(ObjectId object, ByteRange range, Passage passage, double now)
{
    Video& video = m_videos[object];
    const ByteRange whole = GetMedia(object).GetRange();
    range = range.Intersect(whole);
    while (!range.IsEmpty())
    {
        const uint32_t index = video.layout.GetIndex(range.begin);
        const ByteRange block = video.layout.GetRange(index).Intersect(whole);
        const ByteRange part = range.Intersect(block);
        range.begin = part.end;
        if (passage == Passage::LEAVING)
        {
            Consider(object, index, part, now);
        }
        else if (IsWantedTwice(object, part.begin))
        {
            // Others cancel their fetches for what is kept, so it must not change with each packet.
            Consider(object, index, {part.begin, block.end}, now);
        }
    }
}

void
LookaheadCache::OnAttach()
{
    m_videos.resize(GetCatalog().GetN());
    m_rates->Reset(m_videos.size());
    m_survival->Reset(m_videos.size());
}

void
LookaheadCache::OnRequest(const CacheViewing& viewing, double now)
{
    const MediaObject& media = GetMedia(viewing.object);
    Video& video = m_videos[media.id];
    if (video.slots.empty())
    {
        video.layout = {media,
                        GetStartupBytes(media.id),
                        m_blockLength.GetSeconds(),
                        m_fewestBlocks};
        video.slots.assign(video.layout.GetIndex(media.size - 1) + 1, ABSENT);
        video.stride = std::clamp<uint32_t>(video.slots.size() / m_fewestBlocks, 1, LONGEST_STRIDE);
        video.strideLength = 8.0 * video.stride * video.layout.GetFullSize() / media.GetBitRate();
    }
    if (IsAdaptive(viewing))
    {
        m_titles = m_titles ? std::move(m_titles) : std::make_unique<TitleDemand>(GetCatalog());
        m_titles->OnRequest(viewing, now);
    }
    else
    {
        video.hasFixedViewers = true;
        m_rates->Add(media.id, now);
        Review(media);
        m_places[viewing.id] = video.viewers.size();
        video.viewers.push_back({viewing.id, viewing.start, media.TimeAt(viewing.start), now});
    }

    // Worth also falls as objects go out of favour, which only going round all blocks reveals.
    for (uint32_t i = 0; i < REVIEWS_PER_REQUEST && i < m_blocks.size(); ++i)
    {
        Revalue(m_reviews++ % m_blocks.size(), now);
    }
}

void
LookaheadCache::OnEnd(const CacheViewing& viewing, double now)
{
    const MediaObject& media = GetMedia(viewing.object);
    if (IsAdaptive(viewing))
    {
        RevalueTitle(*media.title, m_titles->OnEnd(viewing), now);
        return;
    }
    std::vector<Viewer>& viewers = m_videos[media.id].viewers;
    Viewer& viewer = viewers[m_places.at(viewing.id)];
    if (viewer.byte < media.size && viewer.bins > 0)
    {
        m_survival->CountStop(media, viewer.bins - 1);
    }
    const uint64_t reached = viewer.byte;
    m_places[viewers.back().id] = &viewer - viewers.data();
    viewer = viewers.back();
    viewers.pop_back();
    m_places.erase(viewing.id);
    Review(media);
    RevalueFrom(media.id, reached, now);
}

void
LookaheadCache::Review(const MediaObject& media)
{
    Video& video = m_videos[media.id];
    m_survival->Refresh(media);
    const double meanBytes = m_survival->Get(media, media.duration).played * media.GetBitRate() / 8;
    video.startupFactor = 1 + m_startupValue * meanBytes / video.layout.GetRange(0).end;
    video.prefetchingLength =
        media.duration * (1 - std::min(GetBestBandwidth(media.id) / media.GetBitRate(), 1.0));
    for (Viewer& viewer : video.viewers)
    {
        viewer.survival = m_survival->Get(media, viewer.position);
    }
}

bool
LookaheadCache::IsAdaptive(const CacheViewing& viewing) const
{
    return viewing.session != 0 && GetMedia(viewing.object).title;
}

double
LookaheadCache::GetWorth(const Block& block, double now) const
{
    const double fixed = m_videos[block.object].hasFixedViewers ? GetFixedWorth(block, now) : 0;
    return m_titles ? std::min(fixed + m_titles->GetWorth(GetMedia(block.object), block.range, now),
                               IN_USE)
                    : fixed;
}

double
LookaheadCache::GetFixedWorth(const Block& block, double now) const
{
    const Video& video = m_videos[block.object];
    const SurvivalCurves::Point here = m_survival->Get(GetMedia(block.object), block.position);
    double worth = 1 / (block.position + 1 / (m_rates->Get(block.object) * here.reach));
    for (const Viewer& viewer : video.viewers)
    {
        if (viewer.byte >= block.range.end || viewer.paused)
        {
            continue;
        }
        if (viewer.byte >= block.range.begin)
        {
            return IN_USE;
        }
        // If the viewer leaves on the way, the block is held no longer than that.
        const double since = std::min(now - viewer.time, video.strideLength);
        const double wait = (here.played - viewer.survival.played) / viewer.survival.reach - since;
        worth = std::max(worth, here.reach / (viewer.survival.reach * std::max(wait, 1.0)));
    }
    return worth * (block.index == 0 ? video.startupFactor : 1) *
           (block.position < video.prefetchingLength ? 1 + m_jitterValue : 1);
}

bool
LookaheadCache::IsWantedTwice(ObjectId object, uint64_t byte) const
{
    const Video& video = m_videos[object];
    uint64_t nearest = NO_BYTE;
    uint64_t second = NO_BYTE;
    for (const Viewer& viewer : video.viewers)
    {
        if (viewer.byte <= byte && !viewer.paused)
        {
            second = std::min(second, std::max(nearest, byte - viewer.byte));
            nearest = std::min(nearest, byte - viewer.byte);
        }
    }
    return (second != NO_BYTE && second < 2 * nearest + 2 * video.layout.GetFullSize()) ||
           (m_titles && m_titles->IsWantedTwice(GetMedia(object), byte));
}

void
LookaheadCache::Consider(ObjectId object, uint32_t index, ByteRange bytes, double now)
{
    Video& video = m_videos[object];
    const MediaObject& media = GetMedia(object);
    const uint64_t needed = bytes.GetSize() - GetStore().GetAdmitted(object).Count(bytes);
    const ByteRange range = video.layout.GetRange(index).Intersect(media.GetRange());
    std::optional<double> worth;
    if (needed > GetStore().GetFree())
    {
        // The packets of one block share one refusal.
        if (bytes.begin != video.refusedUpTo || bytes.begin == range.begin)
        {
            worth = GetWorth({object, index, bytes, media.TimeAt(bytes.begin)}, now);
        }
        if (!worth || !MakeRoom(needed, *worth, now))
        {
            NS_LOG_LOGIC(bytes << " of object " << object
                               << " is worth less than all that is cached");
            video.refusedUpTo = bytes.end;
            return;
        }
    }
    GetStore().Reserve(object, bytes);
    if (video.slots[index] == ABSENT)
    {
        video.slots[index] = m_blocks.size();
        m_blocks.push_back({object, index, {range.begin, bytes.end}, media.TimeAt(range.begin)});
        Enqueue(m_blocks.back(), worth && bytes == range ? *worth : GetWorth(m_blocks.back(), now));
        NS_LOG_INFO("Block " << index << " of object " << object << " is kept, at a worth of "
                             << m_blocks.back().queued);
    }
    uint64_t& end = m_blocks[video.slots[index]].range.end;
    end = std::max(end, bytes.end);
}

void
LookaheadCache::Revalue(uint32_t slot, double now)
{
    if (slot == ABSENT)
    {
        return;
    }
    // A rise is found out if the block ever comes to the front.
    if (const double worth = GetWorth(m_blocks[slot], now); worth < m_blocks[slot].queued)
    {
        Enqueue(m_blocks[slot], worth);
    }
}

void
LookaheadCache::Enqueue(Block& block, double worth)
{
    block.ticket = ++m_tickets;
    block.queued = worth;
    m_queue.push_back({worth, block.ticket, block.object, block.index});
    std::push_heap(m_queue.begin(), m_queue.end());
    if (m_queue.size() > 2 * m_blocks.size() + 16)
    {
        m_queue.erase(
            std::remove_if(m_queue.begin(),
                           m_queue.end(),
                           [this](const Entry& entry) { return GetSlot(entry) == ABSENT; }),
            m_queue.end());
        std::make_heap(m_queue.begin(), m_queue.end());
    }
}

void
LookaheadCache::RevalueFrom(ObjectId object, uint64_t byte, double now)
{
    const Video& video = m_videos[object];
    for (uint32_t index = video.layout.GetIndex(byte); index < video.slots.size(); ++index)
    {
        Revalue(video.slots[index], now);
    }
}

void
LookaheadCache::RevalueTitle(const Title& title, double position, double now)
{
    for (ObjectId id = title.lowest; id < title.lowest + title.GetEncodingCount(); ++id)
    {
        if (!m_videos[id].slots.empty())
        {
            RevalueFrom(id, GetMedia(id).ByteAt(position), now);
        }
    }
}

uint32_t
LookaheadCache::GetSlot(const Entry& entry) const
{
    const uint32_t slot = m_videos[entry.object].slots[entry.index];
    return slot != ABSENT && m_blocks[slot].ticket == entry.ticket ? slot : ABSENT;
}

bool
LookaheadCache::MakeRoom(uint64_t bytes, double worth, double now)
{
    while (GetStore().GetFree() < bytes)
    {
        if (m_queue.empty() || m_queue.front().worth >= worth)
        {
            return false;
        }
        std::pop_heap(m_queue.begin(), m_queue.end());
        const Entry entry = m_queue.back();
        m_queue.pop_back();
        const uint32_t slot = GetSlot(entry);
        if (slot == ABSENT)
        {
            continue;
        }
        const double present = GetWorth(m_blocks[slot], now);
        if (present >= std::min(worth, entry.worth * (1 + WORTH_TOLERANCE)))
        {
            Enqueue(m_blocks[slot], present);
        }
        else
        {
            NS_LOG_INFO("Block " << entry.index << " of object " << entry.object
                                 << " goes: its worth of " << entry.worth
                                 << " is the least, and below " << worth);
            // The choices that matter are between blocks that wait about as long as the victims do.
            m_victimWorth += (present - m_victimWorth) * (m_victimWorth > 0 ? VICTIM_WEIGHT : 1);
            m_rates->SetHorizon(HORIZON_SHARE / m_victimWorth);
            if (m_titles)
            {
                m_titles->SetHorizon(HORIZON_SHARE / m_victimWorth);
            }
            Evict(slot);
        }
    }
    return true;
}

void
LookaheadCache::Evict(uint32_t slot)
{
    const Block victim = m_blocks[slot];
    m_blocks[slot] = m_blocks.back();
    m_videos[m_blocks[slot].object].slots[m_blocks[slot].index] = slot;
    m_blocks.pop_back();
    m_videos[victim.object].slots[victim.index] = ABSENT;
    GetStore().Evict(victim.object, victim.range);
}

} // namespace ns3::streaming
