// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PREFIX_CACHE_H
#define STREAMING_PREFIX_CACHE_H

#include "ns3/nstime.h"
#include "ns3/streaming-lru-cache.h"

namespace ns3::streaming
{

/// @addtogroup streaming-caches
/// @{

/// The beginning of each object; the least recently requested goes first.
class PrefixCache : public LruCache
{
  public:
    static TypeId GetTypeId();

    Time GetLength() const
    {
        return m_length;
    }

  protected:
    uint64_t GetKeptBytes(const MediaObject& object) const override;

  private:
    Time m_length;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_PREFIX_CACHE_H
