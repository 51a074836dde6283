// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-store.h"

#include "storage-observer.h"

#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingStore");
NS_OBJECT_ENSURE_REGISTERED(Store);

TypeId
Store::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::streaming::Store")
            .SetParent<Object>()
            .SetGroupName("Streaming")
            .AddConstructor<Store>()
            .AddTraceSource("Admit",
                            "A run of bytes was given room; it is cached once it arrives.",
                            MakeTraceSourceAccessor(&Store::m_admitTrace),
                            "ns3::streaming::Store::RangeCallback")
            .AddTraceSource("Evict",
                            "A run of bytes lost its room, whether or not it had arrived.",
                            MakeTraceSourceAccessor(&Store::m_evictTrace),
                            "ns3::streaming::Store::RangeCallback")
            .AddTraceSource("Content",
                            "Bytes arrived or were evicted: the new totals of bytes and objects.",
                            MakeTraceSourceAccessor(&Store::m_contentTrace),
                            "ns3::streaming::Store::ContentCallback");
    return tid;
}

void
Store::Configure(Ptr<const Catalog> catalog, uint64_t capacity, StorageObserver* observer)
{
    NS_ABORT_MSG_IF(m_catalog, "A store is configured once");
    m_catalog = catalog;
    m_capacity = capacity;
    m_observer = observer;
    m_entries.resize(catalog->GetN());
}

bool
Store::Admit(ObjectId object, ByteRange range)
{
    if (!Reserve(object, range))
    {
        return false;
    }
    if (m_observer)
    {
        m_observer->OnAdmit(object, range.Intersect(m_catalog->Get(object).GetRange()));
    }
    return true;
}

bool
Store::Reserve(ObjectId object, ByteRange range)
{
    range = range.Intersect(m_catalog->Get(object).GetRange());
    RangeSet& admitted = m_entries[object].admitted;
    const uint64_t needed = range.GetSize() - admitted.Count(range);
    if (needed > GetFree())
    {
        return false;
    }
    if (needed > 0)
    {
        NS_LOG_LOGIC("Admitting " << range << " of object " << object);
        if (m_observer)
        {
            m_observer->BeforeStoreChange(object);
        }
        const RangeSet added = m_admitTrace.IsEmpty() ? RangeSet{} : admitted.GetGaps(range);
        m_admittedBytes += admitted.Add(range);
        for (ByteRange run : added)
        {
            m_admitTrace(object, run);
        }
    }
    return true;
}

void
Store::Evict(ObjectId object, ByteRange range)
{
    Entry& entry = m_entries.at(object);
    if (entry.admitted.NextPresent(range.begin) >= range.end)
    {
        return;
    }
    NS_LOG_LOGIC("Evicting " << range << " of object " << object);
    if (m_observer)
    {
        m_observer->BeforeStoreChange(object);
    }
    const RangeSet lost = entry.cached.Intersect(range);
    const RangeSet removed = m_evictTrace.IsEmpty() ? RangeSet{} : entry.admitted.Intersect(range);
    m_admittedBytes -= entry.admitted.Remove(range);
    m_cachedBytes -= entry.cached.Remove(range);
    for (ByteRange run : removed)
    {
        m_evictTrace(object, run);
    }
    if (!lost.IsEmpty())
    {
        m_cachedObjects -= entry.cached.IsEmpty();
        m_contentTrace(m_cachedBytes, m_cachedObjects);
    }
    if (m_observer)
    {
        m_observer->OnEvict(object, range, lost);
    }
}

void
Store::Fill(ObjectId object, ByteRange range)
{
    Entry& entry = m_entries.at(object);
    const uint64_t before = entry.cached.GetSize();
    entry.admitted.Partition(range, [&entry](ByteRange part, bool admitted) {
        if (admitted)
        {
            entry.cached.Add(part);
        }
    });
    if (entry.cached.GetSize() == before)
    {
        return;
    }
    m_cachedBytes += entry.cached.GetSize() - before;
    m_cachedObjects += before == 0;
    NS_ASSERT(m_cachedBytes <= m_admittedBytes && m_admittedBytes <= m_capacity);
    m_contentTrace(m_cachedBytes, m_cachedObjects);
}

} // namespace ns3::streaming
