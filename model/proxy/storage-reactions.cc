// SPDX-License-Identifier: GPL-2.0-only

#include "storage-reactions.h"

#include "fetcher.h"

namespace ns3::streaming
{

void
StorageReactions::BeforeStoreChange(ObjectId object)
{
    // A cache that follows the bytes decides while they are being sent.
    if (!m_state.followsBytes)
    {
        m_state.downstream->Flush(object);
    }
    if (!m_state.fetches.GetIds(object).empty())
    {
        m_state.Touch(object);
    }
}

void
StorageReactions::OnAdmit(ObjectId object, ByteRange range)
{
    m_state.objects[object].demanded.Add(range);
    m_state.admitted.push_back(object);
}

void
StorageReactions::OnEvict(ObjectId object, ByteRange range, const RangeSet& lost)
{
    ObjectState& state = m_state.objects[object];
    m_fetcher.OnEvict(object, range);
    for (ByteRange run : lost)
    {
        m_state.Forfeit(object, run);
    }
    RangeSet unsent = state.unsent.Intersect(range);
    state.unsent.Remove(range);
    for (Stream* stream : state.streams)
    {
        if (stream->GetWanted().NextPresent(range.begin) >= range.end)
        {
            continue;
        }
        const RangeSet passed = m_state.downstream->OnEvict(*stream, lost);
        RangeSet gone = lost.Without(passed);
        unsent.Remove(passed);
        // What was fetched for a listener waits in transit, as if it had never been admitted.
        for (const Listener& listener : stream->GetListeners())
        {
            const RangeSet& fetched = listener.transfer->viewing.fetched;
            if (fetched.NextPresent(std::max(range.begin, stream->GetNext())) >= range.end)
            {
                continue;
            }
            const RangeSet kept = listener.wanted.Intersect(fetched.Intersect(gone));
            for (ByteRange run : kept.Intersect(unsent))
            {
                stream->transit.Put(run);
            }
            unsent.Remove(kept);
            stream->transit.PutCopies(kept);
            stream->transit.Report();
        }
        m_state.downstream->OnCacheChange(*stream);
    }
    for (ByteRange run : unsent)
    {
        m_state.Waste(object, run, state.cause);
    }
}

void
StorageReactions::BeforeBufferChange(ObjectId object)
{
    m_state.downstream->Flush(object);
}

void
StorageReactions::OnReaderAdded(BufferId buffer, StreamId id)
{
    const Stream& stream = m_state.streams.at(id);
    const ObjectId object = stream.object.id;
    m_state.memory->Widen(buffer, stream.schedule.lead);
    // What the reader has been sent ahead of play is still at the proxy.
    RangeSet recent = stream.transit.GetHistory();
    for (BufferId other : m_state.memory->GetBuffers(object))
    {
        if (m_state.memory->Get(other).HasReader(id))
        {
            recent.Add(m_state.memory->Get(other).content);
        }
    }
    const uint64_t playing = stream.object.ByteAt(stream.GetPlaying(m_state.now));
    for (ByteRange run : recent.Intersect(ByteRange{playing, stream.GetSentUpTo()}))
    {
        m_state.memory->Capture(object, run, id, false);
    }
    m_state.memory->Slide(object);
    m_state.Touch(object);
}

void
StorageReactions::OnBufferChange(ObjectId object)
{
    m_state.Touch(object);
    for (Stream* stream : m_state.objects[object].streams)
    {
        if (stream->outlook.isReader)
        {
            m_state.Replan(*stream);
        }
    }
}

} // namespace ns3::streaming
