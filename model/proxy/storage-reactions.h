// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_STORAGE_REACTIONS_H
#define STREAMING_STORAGE_REACTIONS_H

#include "../storage/storage-observer.h"
#include "proxy-state.h"

namespace ns3::streaming
{

class Fetcher;

/// Keeps streams and fetches in line with what schemes do to the store and the memory.
class StorageReactions : public StorageObserver
{
  public:
    StorageReactions(ProxyState& state, Fetcher& fetcher)
        : m_state(state),
          m_fetcher(fetcher)
    {
    }

    ~StorageReactions() override
    {
        Detach(*m_state.store, *m_state.memory);
    }

    void BeforeStoreChange(ObjectId object) override;
    void OnAdmit(ObjectId object, ByteRange range) override;
    void OnEvict(ObjectId object, ByteRange range, const RangeSet& lost) override;
    void BeforeBufferChange(ObjectId object) override;
    void OnBufferChange(ObjectId object) override;
    void OnReaderAdded(BufferId buffer, StreamId stream) override;

  private:
    ProxyState& m_state;
    Fetcher& m_fetcher;
};

} // namespace ns3::streaming

#endif // STREAMING_STORAGE_REACTIONS_H
