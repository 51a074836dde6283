// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-ranked-cache.h"

#include "victim-queue.h"

#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingRankedCache");

TypeId
RankedCache::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::streaming::RankedCache").SetParent<CachePolicy>().SetGroupName("Streaming");
    return tid;
}

RankedCache::RankedCache()
    : m_queue(std::make_unique<VictimQueue>())
{
}

RankedCache::~RankedCache() = default;

uint64_t
RankedCache::Shrink(ObjectId object, Holding) const
{
    return GetBase(object);
}

void
RankedCache::OnFirstCut(ObjectId)
{
}

uint64_t
RankedCache::GetBase(ObjectId) const
{
    return 0;
}

uint64_t
RankedCache::GetBudget() const
{
    return GetStore().GetCapacity();
}

ObjectId
RankedCache::ChooseVictim(ObjectId first, double)
{
    return first;
}

void
RankedCache::OnAttach()
{
    m_queue->Reset(GetCatalog().GetN());
    for (ObjectId object = 0; object < GetCatalog().GetN(); ++object)
    {
        m_holdings.push_back({GetBase(object)});
    }
}

void
RankedCache::OnEnd(const CacheViewing& viewing, double now)
{
    Rerank(viewing.object, now);
}

void
RankedCache::Rerank(ObjectId object, double now)
{
    const Holding holding = m_holdings[object];
    if (holding.end > GetBase(object) && object != m_growing &&
        (m_evictActive || !IsWatched(object)))
    {
        m_queue->Set(object, GetRank(object, holding), now);
    }
    else
    {
        m_queue->Remove(object, now);
    }
}

std::vector<ObjectId>
RankedCache::ListNearTies(double share, std::size_t most, double now)
{
    std::vector<ObjectId> ties;
    const auto getCost = [&](ObjectId object) { return m_queue->GetRank(object).GetCost(now); };
    for (auto next = m_queue->GetFirst(now);
         next && ties.size() < most &&
         (ties.empty() || getCost(*next) >= (1 - share) * getCost(ties.front()));
         next = m_queue->GetFirst(now))
    {
        ties.push_back(*next);
        m_queue->Remove(*next, now);
    }
    for (ObjectId object : ties)
    {
        Rerank(object, now);
    }
    return ties;
}

void
RankedCache::Hold(ObjectId object, Holding holding, double now)
{
    m_committed.try_emplace(object, m_holdings[object]);
    m_held = m_held - m_holdings[object].end + holding.end;
    m_holdings[object] = holding;
    Rerank(object, now);
}

bool
RankedCache::Grow(ObjectId object, uint64_t end, const Claim& claim, double now)
{
    end = std::min(end, GetMedia(object).size);
    Holding grown = m_holdings[object];
    if (end <= grown.end)
    {
        return true;
    }
    if (end - GetBase(object) > GetBudget())
    {
        NS_LOG_INFO("Object " << object << " cannot hold " << end
                              << " bytes: the cache is too small");
        return false;
    }
    m_growing = object;
    Rerank(object, now);
    std::vector<std::pair<ObjectId, Holding>> undo;
    while (GetRoom() < end - grown.end)
    {
        const std::optional<ObjectId> first = m_queue->GetFirst(now);
        if (!first)
        {
            break;
        }
        const Rank& rank = m_queue->GetRank(*first);
        if (rank.tier > claim.highestTier || rank.GetCost(now) <= claim.aboveCost)
        {
            break;
        }
        const ObjectId victim = ChooseVictim(*first, now);
        NS_LOG_LOGIC("Object " << victim << " would give way, at a cost of "
                               << m_queue->GetRank(victim).GetCost(now) << " in tier "
                               << m_queue->GetRank(victim).tier);
        undo.emplace_back(victim, m_holdings[victim]);
        Hold(victim, {Shrink(victim, m_holdings[victim]), true}, now);
    }
    const bool fits = GetRoom() >= end - grown.end;
    NS_LOG_INFO("Object " << object << (fits ? " grows to " : " finds too few lesser victims for ")
                          << end << " bytes, after " << undo.size() << " steps of eviction");
    for (auto step = undo.rbegin(); !fits && step != undo.rend(); ++step)
    {
        Hold(step->first, step->second, now);
    }
    grown.end = fits ? end : grown.end;
    m_growing = std::numeric_limits<ObjectId>::max();
    Hold(object, grown, now);
    return fits;
}

void
RankedCache::Truncate(ObjectId object, uint64_t end, double now)
{
    Hold(object, {std::min(end, m_holdings[object].end), m_holdings[object].cut}, now);
}

void
RankedCache::Commit(bool fetch)
{
    const std::map<ObjectId, Holding> before = std::exchange(m_committed, {});
    for (const auto& [object, old] : before)
    {
        if (m_holdings[object].cut && !old.cut)
        {
            OnFirstCut(object);
        }
        GetStore().Evict(object, {m_holdings[object].end, old.end});
    }
    for (const auto& [object, old] : before)
    {
        if (m_holdings[object].end > old.end)
        {
            const ByteRange added{old.end, m_holdings[object].end};
            const bool admitted =
                fetch ? GetStore().Admit(object, added) : GetStore().Reserve(object, added);
            NS_ABORT_MSG_UNLESS(admitted, "The scheme's budget exceeds the store");
        }
    }
}

} // namespace ns3::streaming
