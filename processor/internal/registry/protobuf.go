package registry

import (
	"bytes"
	"context"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/bufbuild/protocompile"
	"github.com/bufbuild/protocompile/linker"
	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"
	"google.golang.org/protobuf/types/descriptorpb"
	"google.golang.org/protobuf/types/dynamicpb"
)

// rootFile is the name under which the schema itself is compiled.
const rootFile = "registry-schema.proto"

type protobufSchema struct {
	file  linker.File
	types linker.Resolver
}

func compileProtobuf(ctx context.Context, sources sources) (Schema, error) {
	texts := map[string]string{}
	for name, text := range confluentFiles {
		texts[name] = `syntax = "proto3"; ` + text
	}
	for _, one := range sources {
		texts[one.name] = one.Schema
	}
	texts[rootFile] = sources.root().Schema
	find := func(name string) (protocompile.SearchResult, error) {
		text, found := texts[name]
		if !found && strings.HasPrefix(name, googleTypes) {
			file, err := protoregistry.GlobalFiles.FindFileByPath(name)
			return protocompile.SearchResult{Desc: file}, err
		}
		if !found {
			return protocompile.SearchResult{},
				fmt.Errorf("%.100q is not among its references: %w", name, fs.ErrNotExist)
		}
		// Some clients register a file's descriptor in base 64, and some registries return it so.
		var described descriptorpb.FileDescriptorProto
		if data, err := base64.StdEncoding.DecodeString(text); err == nil && proto.Unmarshal(data, &described) == nil {
			described.Name = &name
			addJSONNames(described.GetMessageType())
			return protocompile.SearchResult{Proto: &described}, nil
		}
		return protocompile.SearchResult{Source: strings.NewReader(text)}, nil
	}
	compiler := protocompile.Compiler{Resolver: protocompile.WithStandardImports(protocompile.ResolverFunc(find))}
	files, err := compiler.Compile(ctx, rootFile)
	if err != nil {
		return nil, err
	}
	return &protobufSchema{file: files[0], types: linker.ResolverFromFile(files[0])}, nil
}

// addJSONNames fills in what Python's descriptors leave out. The compiler would take the empty names to clash.
func addJSONNames(messages []*descriptorpb.DescriptorProto) {
	for _, message := range messages {
		for _, field := range message.GetField() {
			if field.JsonName == nil {
				field.JsonName = field.Name
			}
		}
		addJSONNames(message.GetNestedType())
	}
}

// messageAt reads the message indexes: a count, and then the place of a message in the
// file, in that message, and so on. A count of 0 stands for the file's first message.
func (s *protobufSchema) messageAt(data []byte) (message protoreflect.MessageDescriptor, rest []byte, err error) {
	count, size := binary.Varint(data)
	if size <= 0 || count < 0 {
		return nil, nil, errors.New("its message indexes are missing")
	}
	data = data[size:]
	messages := s.file.Messages()
	for range max(count, 1) {
		index := int64(0)
		if count > 0 {
			if index, size = binary.Varint(data); size <= 0 {
				return nil, nil, errors.New("its message indexes are cut short")
			}
			data = data[size:]
		}
		if index < 0 || index >= int64(messages.Len()) {
			return nil, nil, fmt.Errorf("its message index is %d, where the schema has %d messages",
				index, messages.Len())
		}
		message = messages.Get(int(index))
		messages = message.Messages()
	}
	return message, data, nil
}

func (s *protobufSchema) AppendJSON(dst []byte, v Value, limit int) ([]byte, error) {
	indexes := v.payload
	if v.inHeader {
		indexes = append(bytes.Clone(v.indexes), 0) // A header that has none means the first message.
	}
	descriptor, payload, err := s.messageAt(indexes)
	if err != nil {
		return nil, err
	}
	if v.inHeader {
		payload = v.payload
	}
	if err := checkWire(payload, descriptor, &limit, 0); err != nil {
		return nil, err
	}
	message := dynamicpb.NewMessage(descriptor)
	if err := (proto.UnmarshalOptions{Resolver: s.types}).Unmarshal(payload, message); err != nil {
		return nil, err
	}
	if len(payload) > 0 && len(message.GetUnknown()) == len(payload) {
		return nil, fmt.Errorf("it has no field of %s", descriptor.FullName())
	}
	options := protojson.MarshalOptions{UseProtoNames: true, EmitDefaultValues: true, Resolver: s.types}
	written, err := options.Marshal(message)
	if err != nil {
		return nil, err
	}
	out := bytes.NewBuffer(dst)
	err = json.Compact(out, written) // The library varies its white space on purpose.
	return out.Bytes(), err
}

// checkWire finds a field of another type than the schema's, which the library would pass over in silence.
// It also takes each message's least JSON from room, since two bytes can stand for one with a hundred fields.
func checkWire(data []byte, message protoreflect.MessageDescriptor, room *int, depth int) error {
	const deepest, leastFieldBytes = 200, 8
	if *room -= leastFieldBytes * (1 + message.Fields().Len()); *room < 0 {
		return ErrTooLarge
	}
	if depth > deepest {
		return fmt.Errorf("its messages are nested more than %d deep", deepest)
	}
	for len(data) > 0 {
		number, wire, size := protowire.ConsumeField(data)
		if size < 0 {
			return protowire.ParseError(size)
		}
		field := message.Fields().ByNumber(number)
		if field != nil && !fits(field, wire) {
			return fmt.Errorf("its field %s is no %s", field.Name(), field.Kind())
		}
		if field != nil && field.Kind() == protoreflect.MessageKind {
			_, _, tagSize := protowire.ConsumeTag(data)
			inner, _ := protowire.ConsumeBytes(data[tagSize:])
			if err := checkWire(inner, field.Message(), room, depth+1); err != nil {
				return err
			}
		}
		data = data[size:]
	}
	return nil
}

func fits(field protoreflect.FieldDescriptor, wire protowire.Type) bool {
	isPacked := field.IsList() && wire == protowire.BytesType
	switch field.Kind() {
	case protoreflect.StringKind, protoreflect.BytesKind, protoreflect.MessageKind:
		return wire == protowire.BytesType
	case protoreflect.GroupKind:
		return wire == protowire.StartGroupType
	case protoreflect.Fixed32Kind, protoreflect.Sfixed32Kind, protoreflect.FloatKind:
		return isPacked || wire == protowire.Fixed32Type
	case protoreflect.Fixed64Kind, protoreflect.Sfixed64Kind, protoreflect.DoubleKind:
		return isPacked || wire == protowire.Fixed64Type
	default:
		return isPacked || wire == protowire.VarintType
	}
}
