// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PACER_H
#define STREAMING_PACER_H

#include "../state/stream.h"

namespace ns3::streaming
{

/**
 * Keeps a stream's packets within its listeners' rates. A stream may always keep the pace that was
 * planned for it, and goes faster only while all its listeners have room.
 *
 * For listeners that measure their rate, it sends packets in pairs: the time between the two shows
 * what their way carries.
 */
class Pacer
{
  public:
    /// @return the earliest time for the next packet
    double GetSendTime(const Stream& stream, bool shared, double now) const;
    /// @param topSpeed of a shared stream, over its bit rate
    void OnSend(const Stream& stream, ByteRange range, double topSpeed, double now);

    /// The next packet waits for something other than its connection.
    void OnWait()
    {
        m_hasWaited = true;
        m_beganPair = false;
    }

    /// @return whether the next packet should follow at once, even before it is due
    bool IsInPair() const
    {
        return m_beganPair;
    }

    bool HasWaited() const
    {
        return m_hasWaited;
    }

  private:
    double m_nextShared{0};
    double m_nextSteady{0};
    bool m_hasWaited{true};
    bool m_beganPair{false};
};

} // namespace ns3::streaming

#endif // STREAMING_PACER_H
