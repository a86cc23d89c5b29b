// A ROS 2 peer that shares no code with Camber: Fast DDS carries its messages, and Fast CDR encodes them.
// It stays on loopback, without multicast, and follows the lines of its standard input:
//
//   publish TOPIC TYPE LAYOUT [latched]     subscribe TOPIC TYPE LAYOUT [latched]
//   meet                                    waits until each of these has a partner
//   send TOPIC VALUE...                     cut TOPIC VALUE...   sends only the first half
//   expect TOPIC                            prints the next message's values
//   race OUT IN COUNT                       sends odometry, and prints the seconds until each answer
//   echo IN OUT COUNT                       answers each message with one of its first values
//   sleep SECONDS
//
// A layout has a letter for each field: b uint8, H uint16, i int32, I uint32, f float, d double, s string,
// B bytes of which only the count is told, z a double that is not told. A number repeats the next letter, and
// [...] is a sequence, whose count is its first value. Values that are left out are 0.
#include <fastcdr/Cdr.h>
#include <fastdds/dds/domain/DomainParticipant.hpp>
#include <fastdds/dds/domain/DomainParticipantFactory.hpp>
#include <fastdds/dds/publisher/DataWriter.hpp>
#include <fastdds/dds/publisher/Publisher.hpp>
#include <fastdds/dds/subscriber/DataReader.hpp>
#include <fastdds/dds/subscriber/SampleInfo.hpp>
#include <fastdds/dds/subscriber/Subscriber.hpp>
#include <fastdds/rtps/transport/UDPv4TransportDescriptor.h>
#include <fastrtps/utils/IPLocator.h>
#include <iostream>
#include <unistd.h>

using namespace eprosima::fastdds::dds;
using eprosima::fastcdr::Cdr;
using eprosima::fastcdr::FastBuffer;
using eprosima::fastrtps::rtps::SerializedPayload_t;
using Bytes = std::vector<char>;

const int PATIENCE = 20; // s

struct Carrier : TopicDataType {
    explicit Carrier(const std::string &name)
    {
        setName(name.c_str());
        m_typeSize = 1024;
        m_isGetKeyDefined = false;
    }
    bool serialize(void *data, SerializedPayload_t *payload) override
    {
        const Bytes &bytes = *static_cast<Bytes *>(data);
        std::copy(bytes.begin(), bytes.end(), payload->data);
        payload->length = bytes.size();
        payload->encapsulation = CDR_LE;
        return true;
    }
    bool deserialize(SerializedPayload_t *payload, void *data) override
    {
        static_cast<Bytes *>(data)->assign(payload->data, payload->data + payload->length);
        return true;
    }
    std::function<uint32_t()> getSerializedSizeProvider(void *data) override
    {
        return [data] { return static_cast<Bytes *>(data)->size(); };
    }
    void *createData() override
    {
        return new Bytes;
    }
    void deleteData(void *data) override
    {
        delete static_cast<Bytes *>(data);
    }
    bool getKey(void *, eprosima::fastrtps::rtps::InstanceHandle_t *, bool) override
    {
        return false;
    }
};

// Values from text into CDR, or back.
struct Coder {
    Cdr &cdr;
    std::iostream &text;
    bool writes;

    template <class Wire, class Told = double> Told value()
    {
        Told told{};
        Wire wire{};
        if (writes) {
            text >> told;
            cdr << Wire(told);
        } else {
            cdr >> wire;
            text << ' ' << (told = wire);
        }
        return told;
    }

    template <class Wire> void untold(Wire wire)
    {
        writes ? cdr << wire : cdr >> wire;
    }

    void field(char letter)
    {
        // clang-format off
        switch (letter) {
        case 'b': value<uint8_t>(); break;
        case 'H': value<uint16_t>(); break;
        case 'i': value<int32_t>(); break;
        case 'I': value<uint32_t>(); break;
        case 'f': value<float>(); break;
        case 'd': value<double>(); break;
        case 's': value<std::string, std::string>(); break;
        case 'z': untold(0.0); break;
        default: for (size_t i = 0, count = value<uint32_t>(); i < count; i++) untold(uint8_t(i % 251));
        }
        // clang-format on
    }

    void fields(const std::string &layout)
    {
        for (size_t at = 0, repeats = 0; at < layout.size(); at++) {
            if (isdigit(layout[at])) {
                repeats = 10 * repeats + (layout[at] - '0');
            } else if (layout[at] == '[') {
                size_t end = layout.find(']', at);
                for (size_t count = value<uint32_t>(); count > 0; count--)
                    fields(layout.substr(at + 1, end - at - 1));
                at = end;
            } else {
                for (repeats = std::max<size_t>(repeats, 1); repeats > 0; repeats--)
                    field(layout[at]);
            }
        }
    }
};

struct Port {
    std::string layout;
    DataWriter *writer = nullptr;
    DataReader *reader = nullptr;

    void send(const std::string &values, bool is_cut = false)
    {
        std::stringstream text(values);
        FastBuffer buffer;
        Cdr cdr(buffer, Cdr::DEFAULT_ENDIAN, Cdr::DDS_CDR);
        cdr.serialize_encapsulation();
        Coder{cdr, text, true}.fields(layout);
        Bytes bytes(buffer.getBuffer(),
                    buffer.getBuffer() + cdr.getSerializedDataLength() / (is_cut ? 2 : 1));
        writer->write(&bytes);
    }

    std::string receive()
    {
        Bytes bytes;
        for (SampleInfo info;
             reader->take_next_sample(&bytes, &info) != ReturnCode_t::RETCODE_OK || !info.valid_data;)
            if (!reader->wait_for_unread_message({PATIENCE, 0}))
                throw std::runtime_error("no message came");
        std::stringstream text;
        text.precision(15);
        FastBuffer buffer(bytes.data(), bytes.size());
        Cdr cdr(buffer, Cdr::DEFAULT_ENDIAN, Cdr::DDS_CDR);
        cdr.read_encapsulation();
        Coder{cdr, text, false}.fields(layout);
        if (bytes.size() - cdr.getSerializedDataLength() > 3)
            throw std::runtime_error("a message is longer than its type");
        return text.str();
    }

    bool has_partner() const
    {
        PublicationMatchedStatus readers;
        SubscriptionMatchedStatus writers;
        writer ? writer->get_publication_matched_status(readers)
               : reader->get_subscription_matched_status(writers);
        return writer ? readers.total_count : writers.total_count;
    }
};

static DomainParticipant *join()
{
    auto udp = std::make_shared<eprosima::fastdds::rtps::UDPv4TransportDescriptor>();
    udp->interfaceWhiteList = {"127.0.0.1"};
    udp->sendBufferSize = udp->receiveBufferSize = 4 << 20;
    eprosima::fastrtps::rtps::Locator_t loopback;
    eprosima::fastrtps::rtps::IPLocator::setIPv4(loopback, "127.0.0.1");
    DomainParticipantQos qos;
    qos.transport().use_builtin_transports = false;
    qos.transport().user_transports = {udp};
    qos.wire_protocol().builtin.metatrafficUnicastLocatorList.push_back(loopback);
    qos.wire_protocol().builtin.initialPeersList.push_back(loopback);
    return DomainParticipantFactory::get_instance()->create_participant(0, qos);
}

template <class Qos> static Qos quality(bool is_latched)
{
    Qos qos;
    qos.reliability().kind = RELIABLE_RELIABILITY_QOS;
    qos.durability().kind = is_latched ? TRANSIENT_LOCAL_DURABILITY_QOS : VOLATILE_DURABILITY_QOS;
    qos.history().depth = 100;
    qos.endpoint().history_memory_policy = eprosima::fastrtps::rtps::DYNAMIC_RESERVE_MEMORY_MODE;
    qos.data_sharing().off();
    return qos;
}

static Port open(DomainParticipant *member, bool publishes, const std::string &name, std::istream &words)
{
    Port port;
    std::string type, durability;
    words >> type >> port.layout >> durability;
    type = type.replace(type.find('/'), 1, "::msg::dds_::") + "_";
    if (member->find_type(type).empty())
        TypeSupport(new Carrier(type)).register_type(member);
    Topic *topic = member->create_topic("rt" + name, type, TOPIC_QOS_DEFAULT);
    if (publishes)
        port.writer = member->create_publisher(PUBLISHER_QOS_DEFAULT)
                          ->create_datawriter(topic, quality<DataWriterQos>(!durability.empty()));
    else
        port.reader = member->create_subscriber(SUBSCRIBER_QOS_DEFAULT)
                          ->create_datareader(topic, quality<DataReaderQos>(!durability.empty()));
    return port;
}

static void meet(const std::map<std::string, Port> &ports)
{
    for (const auto &[name, port] : ports)
        for (int waited = 0; !port.has_partner(); usleep(10000))
            if (++waited > 100 * PATIENCE)
                throw std::runtime_error(name + " has no partner");
    usleep(300000); // the partners learn of it a little later
}

static void race(Port &out, Port &in, int count)
{
    for (int i = 0; i < count; i++, usleep(2000)) {
        auto start = std::chrono::steady_clock::now();
        out.send(std::to_string(100 + i / 100) + " " + std::to_string(i % 100 * 10000000) +
                 " map base_link " + std::to_string(i / 100.0) + " 0.1 0 0 0 0 1 1");
        in.receive();
        std::cout << std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() << '\n';
    }
}

int main()
try {
    DomainParticipant *member = join();
    std::map<std::string, Port> ports;
    for (std::string line; std::getline(std::cin, line);) {
        std::stringstream words(line);
        std::string verb, first, second;
        int count = 0;
        words >> verb >> first;
        if (verb == "publish" || verb == "subscribe")
            ports[first] = open(member, verb == "publish", first, words);
        else if (verb == "meet")
            meet(ports);
        else if ((verb == "send" || verb == "cut") && std::getline(words, second))
            ports.at(first).send(second, verb == "cut");
        else if (verb == "expect")
            std::cout << first << ports.at(first).receive() << std::endl;
        else if (verb == "race" && words >> second >> count)
            race(ports.at(first), ports.at(second), count);
        else if (verb == "echo" && words >> second >> count)
            while (count-- > 0)
                ports.at(second).send(ports.at(first).receive());
        else if (verb == "sleep")
            usleep(std::stod(first) * 1e6);
    }
    usleep(200000); // or its farewell overtakes its last message
    member->delete_contained_entities();
    DomainParticipantFactory::get_instance()->delete_participant(member);
} catch (const std::exception &failure) {
    std::cerr << "peer: " << failure.what() << std::endl;
    _exit(1);
}
