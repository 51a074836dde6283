// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_STORE_H
#define STREAMING_STORE_H

#include "ns3/streaming-catalog.h"
#include "ns3/traced-callback.h"

namespace ns3::streaming
{

class StorageObserver;

/// @addtogroup streaming-storage
/// @{

/**
 * The proxy's disk. A byte takes room from its admission on, and is cached once it has arrived.
 * The store refuses what does not fit, so no scheme can exceed the capacity.
 */
class Store : public Object
{
  public:
    using ContentCallback = void (*)(uint64_t cachedBytes, uint32_t cachedObjects);
    using RangeCallback = void (*)(ObjectId object, ByteRange range);

    static TypeId GetTypeId();
    /// Not for users: the proxy calls it when it starts.
    void Configure(Ptr<const Catalog> catalog,
                   uint64_t capacity,
                   StorageObserver* observer = nullptr);

    /// Takes room for `range` and has the proxy fetch it now. @return false if it does not fit
    bool Admit(ObjectId object, ByteRange range);
    /// Takes room for `range`, to be filled when it next passes. @return false if it does not fit
    bool Reserve(ObjectId object, ByteRange range);
    void Evict(ObjectId object, ByteRange range = {0, NO_BYTE});
    /// Not for users: the proxy calls it when the admitted bytes of `range` have arrived.
    void Fill(ObjectId object, ByteRange range);

    /// @return the bytes that have room, arrived or not
    const RangeSet& GetAdmitted(ObjectId object) const
    {
        return m_entries.at(object).admitted;
    }

    /// @return the bytes that have arrived
    const RangeSet& GetCached(ObjectId object) const
    {
        return m_entries.at(object).cached;
    }

    uint64_t GetCapacity() const
    {
        return m_capacity;
    }

    uint64_t GetFree() const
    {
        return m_capacity - m_admittedBytes;
    }

    uint64_t GetCachedBytes() const
    {
        return m_cachedBytes;
    }

  private:
    friend class StorageObserver;

    struct Entry
    {
        RangeSet admitted;
        RangeSet cached;
    };

    Ptr<const Catalog> m_catalog;
    StorageObserver* m_observer{nullptr};
    std::vector<Entry> m_entries;
    uint64_t m_capacity{0};
    uint64_t m_admittedBytes{0};
    uint64_t m_cachedBytes{0};
    uint32_t m_cachedObjects{0};
    TracedCallback<uint64_t, uint32_t> m_contentTrace;
    TracedCallback<ObjectId, ByteRange> m_admitTrace;
    TracedCallback<ObjectId, ByteRange> m_evictTrace;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_STORE_H
