// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_SUBSCRIPTIONS_H
#define STREAMING_SUBSCRIPTIONS_H

#include "../common/alarm.h"
#include "group-access.h"

namespace ns3::streaming
{

/// A player, or a proxy's feed, as its subscriptions see it.
class Subscriber
{
  public:
    virtual ~Subscriber() = default;

    /// Sends a message about its transfer, whose number it fills in.
    virtual void Report(Message message) = 0;

    /// @return an address at which the server can be reached now
    virtual Ipv4Address GetServer() const = 0;

    /// A group has brought a frame. @param packet the same for all who hear it
    virtual void OnGroupMedia(const Message& frame, uint64_t packet) = 0;

    /// @return those of `bytes` that it still needs
    virtual RangeSet GetLacking(RangeSet bytes) = 0;

    /// @return the media time that is playing
    virtual double GetPlayhead() const = 0;
};

/**
 * The multicast groups that one transfer has been invited to, and the repair of what it misses. The
 * proxy sends unicast copies until it is told that a group is heard, and again when it is told that
 * the group has fallen silent.
 */
class Subscriptions
{
  public:
    Subscriptions(Subscriber& subscriber, GroupAccess& groups, const MediaObject& object)
        : m_subscriber(subscriber),
          m_groups(groups),
          m_object(object)
    {
    }

    void Add(const Message& invitation);
    /// Media has come by unicast, which may be a copy of a group's.
    void OnCopy(const Message& frame);
    /// A stream changes its pace, perhaps after a lull.
    void OnPace(const Message& notice);
    /// A stream sends no more. @return the end of what it has brought, or was to
    uint64_t OnEnded(const Message& ended);

    /// Leaves the stream's group, unless the invitation to it begins after `upTo`.
    /// @return the end of what the group had brought; 0 if it left none
    uint64_t Remove(StreamId stream, uint64_t upTo = NO_BYTE);

    /// Bytes have found no room or channel, and are to be sent again when they are due.
    void Refuse(ByteRange range);

    /// Leaves all groups, and asks for nothing again.
    void Clear();

  private:
    struct Subscription
    {
        Message invitation;
        MulticastRouter* router{nullptr}; ///< null while it is no member
        uint64_t membership{0};
        bool heard{false};
        uint64_t expected{0}; ///< the end of the furthest packet so far
        double lastPacket{0}; ///< from the group if that is heard, or else the latest copy
        double patience{0};   ///< how long after it the next is overdue
        double copiedSince{UNLIMITED};
        double rate{UNLIMITED}; ///< bit/s, if it has been announced
        double lullUntil{0};
    };

    void Join(Subscription& subscription);
    static void Leave(Subscription& subscription);
    void NotePacket(Subscription& subscription, uint64_t bytes) const;
    void Report(const Subscription& subscription);
    void OnMulticast(Message frame, uint64_t packet);
    void CheckSilence();
    void Miss(RangeSet& list, ByteRange range);
    void AskForRepairs();

    Subscriber& m_subscriber;
    GroupAccess& m_groups;
    const MediaObject& m_object;
    std::map<StreamId, Subscription> m_subscriptions;
    uint64_t m_largestPacket{0};
    RangeSet m_lost;
    RangeSet m_refused;
    Alarm m_repairAlarm{[this] { AskForRepairs(); }};
    Alarm m_silenceAlarm{[this] { CheckSilence(); }};
};

/// @return as many of the first runs of `bytes` as one message holds
RangeSet FitMessage(const RangeSet& bytes);

} // namespace ns3::streaming

#endif // STREAMING_SUBSCRIPTIONS_H
