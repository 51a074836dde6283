// SPDX-License-Identifier: GPL-2.0-only

#include "fetch-table.h"

#include "../../common/alarm.h"

#include "ns3/assert.h"

namespace ns3::streaming
{

void
StreamFetches::OnCancelled(const RangeSet& bytes, double until, double now)
{
    if (now >= std::exchange(m_cancelledUntil, until))
    {
        m_cancelled.Clear();
    }
    m_cancelled.Add(bytes);
}

void
StreamFetches::OnArrived(ByteRange range, bool paced, double until, double now)
{
    m_paced = paced;
    m_cancelledUntil =
        now < m_cancelledUntil && m_cancelled.Overlaps(range) ? until : m_cancelledUntil;
}

void
StreamFetches::DeferCancelled(RangeSet& missing, uint64_t due, double now)
{
    const uint64_t before = missing.GetSize();
    if (now + INSTANT < m_cancelledUntil)
    {
        missing.Remove(m_cancelled.Intersect(ByteRange{due, NO_BYTE}));
    }
    m_nextPlan = missing.GetSize() < before ? m_cancelledUntil : m_nextPlan;
}

uint32_t
FetchTable::Add(Fetch fetch)
{
    const uint32_t id = ++m_lastId;
    m_owedBytes += fetch.owed.GetSize();
    m_byObject[fetch.purpose.object].emplace_back(fetch.owed.GetSpan(), id);
    if (fetch.owner)
    {
        NS_ASSERT_MSG(fetch.owner->m_owed.Intersect(fetch.owed).IsEmpty(),
                      "A stream has asked twice");
        fetch.owner->m_ids.push_back(id);
        fetch.owner->m_owed.Add(fetch.owed);
        // Their arrival will be no sign that cancelled bytes are still coming.
        fetch.owner->m_cancelled.Remove(fetch.owed);
    }
    m_fetches.emplace(id, std::move(fetch));
    return id;
}

bool
FetchTable::Settle(uint32_t id, const RangeSet& bytes)
{
    Fetch& fetch = m_fetches.at(id);
    NS_ASSERT_MSG(fetch.owed.Intersect(bytes) == bytes, "Bytes are settled that were not owed");
    m_owedBytes -= bytes.GetSize();
    fetch.owed.Remove(bytes);
    if (fetch.owner)
    {
        fetch.owner->m_owed.Remove(bytes);
    }
    if (!fetch.owed.IsEmpty())
    {
        return false;
    }
    if (fetch.owner)
    {
        Erase(fetch.owner->m_ids, id);
    }
    auto& spans = m_byObject[fetch.purpose.object];
    spans.erase(std::partition_point(spans.begin(), spans.end(), [id](const auto& span) {
        return span.second < id;
    }));
    m_fetches.erase(id);
    NS_ASSERT_MSG(m_fetches.empty() == (m_owedBytes == 0), "Bytes have vanished in flight");
    return true;
}

std::vector<uint32_t>
FetchTable::Find(ObjectId object, ByteRange range) const
{
    std::vector<uint32_t> ids;
    for (const auto& [span, id] : m_byObject[object])
    {
        if (!span.Intersect(range).IsEmpty() && m_fetches.at(id).owed.Overlaps(range))
        {
            ids.push_back(id);
        }
    }
    return ids;
}

RangeSet
FetchTable::GetOwed(ObjectId object, const RangeSet& bytes, bool withFills) const
{
    RangeSet rest = bytes;
    ByteRange open = rest.GetSpan();
    for (auto entry = m_byObject[object].begin();
         !open.IsEmpty() && entry != m_byObject[object].end();
         ++entry)
    {
        if (!open.Intersect(entry->first).IsEmpty() && rest.Overlaps(entry->first) &&
            (withFills || !m_fetches.at(entry->second).purpose.isFill))
        {
            rest.Remove(m_fetches.at(entry->second).owed);
            open = rest.GetSpan();
        }
    }
    return bytes.Without(rest);
}

} // namespace ns3::streaming
