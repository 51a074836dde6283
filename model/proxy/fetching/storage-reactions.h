// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_STORAGE_REACTIONS_H
#define STREAMING_STORAGE_REACTIONS_H

#include "../../storage/storage-observer.h"
#include "fetcher.h"

namespace ns3::streaming
{

/// Keeps streams and fetches in line with what schemes do to the store and the memory.
class StorageReactions : public StorageObserver,
                         Uses<Agenda,
                              StreamTable,
                              const FetchTable,
                              Crowds,
                              Keeper,
                              Fetcher,
                              Store,
                              Memory,
                              const CachePolicy,
                              Downstream* const>
{
  public:
    using Uses::Uses;

    ~StorageReactions() override
    {
        Detach(store, memory);
    }

    void BeforeStoreChange(ObjectId object) override;
    void OnAdmit(ObjectId object, ByteRange range) override;
    void OnEvict(ObjectId object, ByteRange range, const RangeSet& lost) override;
    void BeforeBufferChange(ObjectId object) override;
    void OnBufferChange(ObjectId object) override;
    void OnReaderAdded(BufferId buffer, StreamId stream) override;
};

} // namespace ns3::streaming

#endif // STREAMING_STORAGE_REACTIONS_H
