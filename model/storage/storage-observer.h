// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_STORAGE_OBSERVER_H
#define STREAMING_STORAGE_OBSERVER_H

#include "ns3/streaming-memory.h"
#include "ns3/streaming-store.h"

namespace ns3::streaming
{

/// Lets the proxy act on what schemes do to the store and the memory.
class StorageObserver
{
  public:
    virtual ~StorageObserver() = default;

    virtual void BeforeStoreChange(ObjectId object) = 0;
    virtual void OnAdmit(ObjectId object, ByteRange range) = 0;
    /// @param lost the part of `range` that had arrived
    virtual void OnEvict(ObjectId object, ByteRange range, const RangeSet& lost) = 0;
    virtual void BeforeBufferChange(ObjectId object) = 0;
    virtual void OnBufferChange(ObjectId object) = 0;
    virtual void OnReaderAdded(uint32_t buffer, uint32_t stream) = 0;

  protected:
    /// Users can still reach both after the proxy has stopped.
    static void Detach(Store& store, Memory& memory)
    {
        store.m_observer = nullptr;
        memory.m_observer = nullptr;
    }
};

} // namespace ns3::streaming

#endif // STREAMING_STORAGE_OBSERVER_H
